//! Choosing a file or a folder inside the window. A plugin cannot count on a system dialog.

use std::fs;
use std::path::{Path, PathBuf};

use egui::{Button, Color32, Key, RichText, Ui};
use wavefolk_core::samples::{folder, paths};

use crate::editor::{theme, widgets};

/// A larger folder is listed in part, so that the window stays responsive.
const MOST_ENTRIES: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Open,
    Save,
    SaveAs,
    Grid,
    Samples,
    Ears,
    Locate,
    SampleFile,
    SampleFolder,
    Collect,
    SaveTake,
    ExportFolder,
}

impl Purpose {
    /// The title, the button, and the extensions that are listed.
    fn traits(self) -> (&'static str, &'static str, &'static [&'static str]) {
        const SOUNDS: &[&str] = &folder::AUDIO;
        match self {
            Self::Open => ("Open a scene", "Open", &["toml", "vstpreset"]),
            Self::Save | Self::SaveAs => ("Save the scene", "Save", &["toml"]),
            Self::Grid => ("Choose a grid or an image", "Choose", &["txt", "csv", "tsv", "png", "jpg", "jpeg"]),
            Self::Samples => ("Choose a folder of samples", "Use this folder", SOUNDS),
            Self::Ears => ("Choose measured ears", "Choose", &["sofa"]),
            Self::SampleFile => ("Add a sample", "Add", SOUNDS),
            Self::SampleFolder => ("Add a folder of samples", "Use this folder", SOUNDS),
            Self::Collect => ("Save the scene with copies of its files", "Collect", &["toml"]),
            Self::SaveTake => ("Save the take", "Save", &["wav"]),
            Self::ExportFolder => ("Choose a folder to export to", "Use this folder", &["wav", "mid"]),
            Self::Locate => ("Where are the samples now?", "Use this folder", SOUNDS),
        }
    }

    fn wants_folder(self) -> bool {
        matches!(self, Self::Samples | Self::SampleFolder | Self::Locate | Self::ExportFolder)
    }

    fn saves(self) -> bool {
        matches!(self, Self::Save | Self::SaveAs | Self::Collect | Self::SaveTake)
    }

    /// Of the file that it saves.
    fn extension(self) -> &'static str {
        self.traits().2[0]
    }
}

struct Entry {
    name: String,
    path: PathBuf,
    is_folder: bool,
}

/// Windows has no folder above its drives, so the top of each lists the others.
#[cfg(windows)]
fn drives() -> impl Iterator<Item = Entry> {
    // SAFETY: It takes nothing, and gives a bit for each letter.
    let present = unsafe { windows_sys::Win32::Storage::FileSystem::GetLogicalDrives() };
    let letters = ('A'..='Z').enumerate().filter(move |(bit, _)| present >> bit & 1 == 1);
    letters.map(|(_, letter)| Entry {
        name: format!("{letter}:"),
        path: format!("{letter}:\\").into(),
        is_folder: true,
    })
}

pub struct Browser {
    purpose: Purpose,
    pub folder: PathBuf,
    entries: Vec<Entry>,
    name: String,
    message: String,
    /// The file that the user has been warned about replacing.
    warned: Option<PathBuf>,
}

impl Browser {
    /// `scene` names the file that a save suggests.
    pub fn new(purpose: Purpose, folder: Option<PathBuf>, scene: &str) -> Self {
        let stem = scene.replace(|c: char| !c.is_alphanumeric() && !" -_.".contains(c), "-");
        let name = if purpose.saves() {
            format!("{}.{}", stem.trim_start_matches('.'), purpose.extension())
        } else {
            String::new()
        };
        let mut browser =
            Self { purpose, folder: PathBuf::new(), entries: Vec::new(), name, message: String::new(), warned: None };
        browser.go(&folder.filter(|folder| folder.is_dir()).or_else(std::env::home_dir).unwrap_or_else(|| ".".into()));
        browser
    }

    /// Stays where it is if the folder cannot be read.
    fn go(&mut self, folder: &Path) {
        let listing = match fs::read_dir(folder) {
            Ok(listing) => listing,
            Err(error) => return self.message = format!("Cannot open {}: {error}", folder.display()),
        };
        let (_, _, extensions) = self.purpose.traits();
        let listed = |path: &Path| {
            path.extension().is_some_and(|found| extensions.iter().any(|known| found.eq_ignore_ascii_case(known)))
        };
        let mut listing = listing.flatten();
        let entries = listing.by_ref().take(MOST_ENTRIES).filter_map(|entry| {
            let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir() || kind.is_symlink() && path.is_dir());
            (!name.starts_with('.') && (is_folder || listed(&path))).then_some(Entry { name, path, is_folder })
        });
        self.entries = entries.collect();
        self.entries
            .sort_by_cached_key(|entry| (!entry.is_folder, paths::natural_key(&entry.name), entry.name.clone()));
        #[cfg(windows)]
        if folder.parent().is_none() {
            self.entries.splice(..0, drives().filter(|drive| drive.path != folder));
        }
        self.message = listing.next().map(|_| "This folder is too large to list whole.".into()).unwrap_or_default();
        self.folder = std::path::absolute(folder).unwrap_or_else(|_| folder.to_owned());
    }

    /// True when the browser is finished. An error from `choose` keeps it open.
    pub fn show(&mut self, ui: &mut Ui, choose: impl FnOnce(Purpose, &Path) -> Result<(), String>) -> bool {
        let (title, verb, _) = self.purpose.traits();
        let (mut confirmed, mut cancelled) = (false, false);
        widgets::plate(Color32::TRANSPARENT, 16, 12).show(ui, |ui| {
            ui.heading(title);
            widgets::from_right(ui, |ui| self.address(ui));
            ui.with_layout(egui::Layout::bottom_up(egui::Align::Min), |ui| {
                widgets::from_right(ui, |ui| {
                    let verb = if self.warned == Some(self.target()) { "Replace" } else { verb };
                    confirmed = widgets::primary(ui, verb).clicked();
                    cancelled = ui.button("Cancel").clicked();
                    if !self.purpose.wants_folder() {
                        let field = ui.add(widgets::line(&mut self.name, ui.available_width()).hint_text("File name"));
                        let field = field.accessible_name("File name");
                        confirmed |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
                    }
                });
                if !self.message.is_empty() {
                    ui.label(RichText::new(&self.message).color(theme::WARNING));
                }
                ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), |ui| confirmed |= self.list(ui));
            });
        });
        cancelled || confirmed && self.confirm(choose)
    }

    fn address(&mut self, ui: &mut Ui) {
        let home = std::env::home_dir().filter(|_| ui.button("Home").clicked());
        let up = ui.button("Up").clicked().then(|| self.folder.parent().map(Path::to_owned)).flatten();
        let (_, typed) = widgets::entry(ui, "Folder", &self.folder.to_string_lossy(), ui.available_width());
        if let Some(folder) = home.or(up).or(typed.map(|typed| paths::named(Some(&self.folder), typed.trim()))) {
            self.go(&folder);
        }
    }

    /// True when a file is double-clicked.
    fn list(&mut self, ui: &mut Ui) -> bool {
        let mut clicked = None;
        widgets::plate(theme::NIGHT, 4, 4).corner_radius(theme::RADIUS).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            if self.entries.is_empty() {
                let words = format!("No folder here, and no .{} file.", self.purpose.traits().2.join(", ."));
                widgets::plate(Color32::TRANSPARENT, 8, 6).show(ui, |ui| ui.colored_label(theme::FAINT, words));
            }
            let area = egui::ScrollArea::vertical().id_salt(&self.folder).auto_shrink(false);
            area.show_rows(ui, ui.spacing().interact_size.y, self.entries.len(), |ui, shown| {
                for entry in &self.entries[shown] {
                    let text =
                        RichText::new(if entry.is_folder { format!("{}/", entry.name) } else { entry.name.clone() });
                    let text = text.color(if entry.is_folder { theme::FUNCTION } else { theme::TEXT });
                    let row = Button::selectable(!entry.is_folder && entry.name == self.name, text).truncate();
                    let row = ui.add_enabled(entry.is_folder || !self.purpose.wants_folder(), row);
                    if row.clicked() {
                        clicked = Some((entry.path.clone(), entry.name.clone(), entry.is_folder, row.double_clicked()));
                    }
                }
            });
        });
        match clicked {
            // The second half of a double-click on a folder lands on whatever is in it.
            Some((path, _, true, false)) => self.go(&path),
            Some((_, name, false, double)) => return std::mem::replace(&mut self.name, name) == self.name && double,
            _ => {}
        }
        false
    }

    fn target(&self) -> PathBuf {
        let mut path = self.folder.clone();
        if !self.purpose.wants_folder() {
            // Explorer copies a path in quotes.
            path.push(self.name.trim().trim_matches('"'));
        }
        if self.purpose.saves()
            && !path.is_dir()
            && path.extension().is_none_or(|found| !found.eq_ignore_ascii_case(self.purpose.extension()))
        {
            path.as_mut_os_string().push(format!(".{}", self.purpose.extension()));
        }
        path
    }

    fn confirm(&mut self, choose: impl FnOnce(Purpose, &Path) -> Result<(), String>) -> bool {
        let path = self.target();
        let outcome = if !self.purpose.wants_folder() && path.is_dir() {
            self.go(&path);
            Err(if self.name.trim().is_empty() { "Choose a file first.".into() } else { String::new() })
        } else if !self.purpose.saves() && !path.exists() {
            Err(format!("There is no {}.", path.display()))
        } else if self.purpose.saves() && path.exists() && self.warned.replace(path.clone()).as_ref() != Some(&path) {
            Err("A file of that name exists. Replace it?".into())
        } else {
            choose(self.purpose, &path)
        };
        outcome.map_err(|message| self.message = message).is_ok()
    }
}
