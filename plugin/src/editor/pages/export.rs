//! Exporting a range of bars as audio, stems and MIDI.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use egui::{DragValue, Label, ProgressBar, RichText, Ui};
use wavefolk_core::export::{Bits, Export, Metre};
use wavefolk_core::samples::paths;

use super::browser::Purpose;
use crate::editor::live::Live;
use crate::editor::theme;
use crate::editor::widgets::{self, field, section};
use crate::project::{ExportOutcome, ExportTask};

const BARS: RangeInclusive<u32> = 1..=9999;
const DEPTHS: [(Bits, &str); 3] =
    [(Bits::Sixteen, "16 bit"), (Bits::TwentyFour, "24 bit"), (Bits::Float, "32 bit float")];
/// `None` is the host's.
const RATES: [(Option<u32>, &str); 4] =
    [(None, "As it plays"), (Some(44_100), "44.1"), (Some(48_000), "48"), (Some(96_000), "96 kHz")];

pub struct ExportPage {
    first_bar: u32,
    last_bar: u32,
    tail: f64,
    bits: Bits,
    sample_rate: Option<u32>,
    mix: bool,
    stems: bool,
    midi: bool,
    /// Until they are chosen, these follow the scene.
    pub folder: Option<PathBuf>,
    name: Option<String>,
    /// The files that the user has been warned about replacing.
    warned: Vec<PathBuf>,
    /// With the folder that it writes to.
    task: Option<(ExportTask, PathBuf)>,
    /// How the last one went, and whether that was well.
    report: Option<(String, bool)>,
}

impl Default for ExportPage {
    fn default() -> Self {
        Self {
            first_bar: 1,
            last_bar: 8,
            tail: 2.0,
            bits: Bits::Float,
            sample_rate: None,
            mix: true,
            stems: false,
            midi: false,
            folder: None,
            name: None,
            warned: Vec::new(),
            task: None,
            report: None,
        }
    }
}

impl ExportPage {
    /// Call it in every frame. An export that ends while another page is open is told of in a notice.
    pub fn poll(&mut self, live: &Live<'_>, is_open: bool) {
        let Some((task, folder)) = &mut self.task else { return };
        let Some(outcome) = task.take_outcome() else { return };
        let report = describe(outcome, folder);
        if !is_open {
            live.project.notify(report.0.clone());
        }
        (self.task, self.report) = (None, Some(report));
    }

    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>) -> Option<Purpose> {
        let mut wanted = None;
        widgets::page(ui, "export", |ui| {
            ui.add_enabled_ui(self.task.is_none(), |ui| {
                section(ui, "Export");
                self.range(ui, live);
                section(ui, "Files");
                wanted = self.files(ui, live);
            });
            ui.add_space(8.0);
            self.action(ui, live);
            ui.add_space(4.0);
            ui.add(Label::new(theme::dim(caveats(live)).small()).wrap());
        });
        wanted
    }

    fn range(&mut self, ui: &mut Ui, live: &Live<'_>) {
        let export = self.request(live);
        field(ui, "From bar", |ui| ui.add(number(&mut self.first_bar).range(BARS)));
        self.last_bar = self.last_bar.max(self.first_bar);
        field(ui, "Through bar", |ui| {
            ui.add(number(&mut self.last_bar).range(self.first_bar..=*BARS.end()));
            ui.label(theme::dim(format!("{:.1} s at {:.1} bpm in {}", export.seconds, export.tempo, export.metre)));
        });
        field(ui, "Tail", |ui| {
            ui.add(number(&mut self.tail).range(0.0..=600.0));
            ui.label(theme::dim("seconds"));
        });
        field(ui, "Depth", |ui| widgets::choices(ui, &mut self.bits, &DEPTHS));
        field(ui, "Sample rate", |ui| widgets::choices(ui, &mut self.sample_rate, &RATES));
    }

    fn files(&mut self, ui: &mut Ui, live: &Live<'_>) -> Option<Purpose> {
        let (folder, name, mut wanted) = (self.folder(live), self.name(live), None);
        field(ui, "Folder", |ui| {
            let width = (ui.available_width() - 90.0).max(60.0);
            let (_, typed) = widgets::entry(ui, "Folder", &folder.to_string_lossy(), width);
            self.folder = typed.map(|typed| paths::named(Some(&folder), typed.trim())).or(self.folder.take());
            wanted = ui.button("Choose…").clicked().then_some(Purpose::ExportFolder);
        });
        self.name = field(ui, "Name", |ui| widgets::entry(ui, "Name", &name, 170.0).1).or(self.name.take());
        let kinds = [
            (&mut self.mix, "Mix", format!("{name}.wav")),
            (&mut self.stems, "Stems", format!("{name} stems/AGENT.wav")),
            (&mut self.midi, "MIDI", format!("{name}.mid")),
        ];
        for (is_wanted, label, file) in kinds {
            ui.horizontal(|ui| {
                let taken = ui.checkbox(is_wanted, label).rect.width() + ui.spacing().item_spacing.x;
                ui.add_space((92.0 - taken).max(0.0) + ui.spacing().item_spacing.x);
                ui.add(Label::new(theme::dim(file)).truncate());
            });
        }
        wanted
    }

    fn action(&mut self, ui: &mut Ui, live: &Live<'_>) {
        if let Some((task, _)) = &self.task {
            return widgets::from_right(ui, |ui| {
                if ui.button("Cancel").clicked() {
                    task.cancel();
                }
                ui.add(ProgressBar::new(task.progress()).desired_height(6.0).fill(theme::ACCENT));
            });
        }
        let export = self.request(live);
        let files = Vec::from_iter(export.files(live.scene()).into_iter().map(|(path, _)| path));
        let is_warned = !files.is_empty() && files == self.warned;
        let label = if is_warned { "Replace" } else { "Export" };
        if ui.add_enabled_ui(!files.is_empty(), |ui| widgets::primary(ui, label)).inner.clicked() {
            let existing = files.iter().filter(|path| path.exists()).count();
            let folder = self.folder(live);
            (self.warned, self.report) = (Vec::new(), None);
            if existing > 0 && !is_warned {
                let question = if existing == 1 {
                    "1 file exists. Replace it?"
                } else {
                    &format!("{existing} files exist. Replace them?")
                };
                (self.warned, self.report) = (files, Some((question.to_owned(), false)));
            } else if !folder.is_dir() {
                self.report = Some((format!("There is no folder {}.", folder.display()), false));
            } else {
                match live.project.export(export) {
                    Ok(task) => self.task = Some((task, folder)),
                    Err(cause) => self.report = Some(describe(Err(cause), &folder)),
                }
            }
        } else if !is_warned && !std::mem::take(&mut self.warned).is_empty() {
            self.report = None;
        }
        if let Some((text, is_well)) = &self.report {
            ui.add(Label::new(RichText::new(text).color(if *is_well { theme::TEXT } else { theme::WARNING })).wrap());
        }
    }

    pub fn folder(&self, live: &Live<'_>) -> PathBuf {
        let beside_the_scene = || Some(live.project.file()?.parent()?.to_owned());
        self.folder.clone().or_else(beside_the_scene).or_else(std::env::home_dir).unwrap_or_else(|| ".".into())
    }

    fn name(&self, live: &Live<'_>) -> String {
        let of_the_file = || Some(live.project.file()?.file_stem()?.to_string_lossy().into_owned());
        let name = self.name.clone().or_else(of_the_file).unwrap_or_else(|| live.scene().name.clone());
        paths::safe_name(name.trim().trim_end_matches(".wav"))
    }

    /// At the tempo and in the metre that are playing.
    fn request(&self, live: &Live<'_>) -> Export {
        let (usual, folder, name) = (live.project.new_export(), self.folder(live), self.name(live));
        let mut export = Export {
            from_bar: self.first_bar.into(),
            tail: self.tail,
            tempo: if live.snapshot.tempo > 0.0 { live.snapshot.tempo } else { usual.tempo },
            metre: Metre::of_beats(live.snapshot.bar.metre.0).unwrap_or_default(),
            sample_rate: self.sample_rate.unwrap_or(usual.sample_rate),
            bits: self.bits,
            mix: self.mix.then(|| folder.join(format!("{name}.wav"))),
            stems: self.stems.then(|| folder.join(format!("{name} stems"))),
            midi: self.midi.then(|| folder.join(format!("{name}.mid"))),
            ..usual
        };
        export.seconds = export.seconds_in((self.last_bar.saturating_sub(self.first_bar) + 1).into());
        export
    }
}

fn describe(outcome: ExportOutcome, folder: &Path) -> (String, bool) {
    match outcome {
        Ok(remarks) => {
            let lines = String::from_iter(remarks.iter().map(|remark| format!("\n{remark}.")));
            (format!("Exported to {}.{lines}", folder.display()), remarks.is_empty())
        }
        Err(cause) => (format!("Nothing was exported: {cause}."), false),
    }
}

/// How an export differs from what the host would bounce.
fn caveats(live: &Live<'_>) -> String {
    let drafts = if live.edited.is_empty() { "" } else { " Run your drafts to have them in it." };
    format!(
        "It has the code that plays, with the faders, mutes and macros as they stand. The host's automation, MIDI and \
         input are not in it.{drafts}"
    )
}

/// As wide as those of the Scene page.
fn number(value: &mut impl egui::emath::Numeric) -> DragValue<'_> {
    DragValue::new(value).speed(0.1).min_size(egui::vec2(64.0, 22.0))
}
