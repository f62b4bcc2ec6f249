//! The scene's file, presets, parts and the history of runs.

mod card;
mod file;
mod history;
mod recovery;
mod save;
mod shelves;

use std::sync::Arc;

use egui::{Button, Color32, Galley, Label, RichText, Ui};

use super::browser::Purpose;
use crate::editor::live::{Live, title};
use crate::editor::session::EditorSession;
use crate::editor::{theme, widgets};
use crate::project::{Collection, PresetSource};
use recovery::Recovery;
use save::SaveForm;
use shelves::{Entry, Filter, Shelf, Shelves};

/// What a tag takes beside its text, and the room for the button that shows all of them.
const TAG_MARGINS: f32 = 18.0;
const MORE_TAGS: f32 = 36.0;

#[derive(Default)]
pub struct Library {
    shelves: Shelves,
    filter: Filter,
    shows_all_tags: bool,
    form: Option<SaveForm>,
    recovery: Recovery,
    /// The last pass in which the page was shown. The user's folders are read again whenever it is opened.
    shown_in: Option<u64>,
    /// The last preset that Next or Previous asked for, which may still be compiling.
    stepped_to: Option<PresetSource>,
    /// The one whose card is to be scrolled to.
    to_reveal: Option<PresetSource>,
}

impl Library {
    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession) -> Option<Purpose> {
        let pass = ui.ctx().cumulative_pass_nr();
        let is_new = self.shown_in.replace(pass).is_none_or(|last| last + 1 != pass);
        self.shelves.read(live.project, is_new);
        self.recovery.read(live.project, is_new);
        if let Some(agent) = session.part_to_save.take() {
            self.filter = Filter { shelf: Shelf::Parts, ..Filter::default() };
            self.form = Some(SaveForm::part(live, agent));
        }

        let mut wanted = None;
        ui.spacing_mut().item_spacing.y = 0.0;
        widgets::plate(Color32::TRANSPARENT, 16, 10).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 6.0;
            wanted = file::show(ui, live, &mut session.page);
            ui.add_space(4.0);
            self.head(ui, live, session);
        });
        ui.painter().hline(ui.max_rect().x_range(), ui.cursor().top(), (1.0, theme::RAISED));
        widgets::page(ui, &format!("library {:?}", self.filter), |ui| {
            ui.spacing_mut().item_spacing.y = 6.0;
            self.form.take_if(|form| !form.show(ui, live, &self.shelves));
            self.recovery.show(ui, live);
            match self.filter.shelf {
                Shelf::History => history::show(ui, live),
                _ => self.list(ui, live),
            }
        });
        wanted
    }

    fn head(&mut self, ui: &mut Ui, live: &Live<'_>, session: &EditorSession) {
        let shelves = [
            (Shelf::Presets, "Presets"),
            (Shelf::Lessons, "Lessons"),
            (Shelf::Demonstrations, "Demos"),
            (Shelf::Parts, "Parts"),
            (Shelf::History, "History"),
        ];
        let mut shelf = self.filter.shelf;
        if ui.horizontal(|ui| widgets::choices(ui, &mut shelf, &shelves)).inner {
            (self.filter, self.form) = (Filter { shelf, ..Filter::default() }, None);
        }
        if shelf == Shelf::History {
            return;
        }
        ui.add_space(2.0);
        widgets::from_right(ui, |ui| {
            if shelf == Shelf::Parts {
                let agents = &live.scene().agents;
                if ui.add_enabled(!agents.is_empty(), Button::new("Save part…")).clicked() {
                    let open = agents.iter().find(|it| it.name == title(&session.settings.tab));
                    self.form = Some(SaveForm::part(live, open.unwrap_or(&agents[0]).name.clone()));
                }
            } else if ui.button("Save preset…").on_hover_text("Keep this scene among your own presets").clicked() {
                (self.filter, self.form) = (Filter::default(), Some(SaveForm::preset(live)));
            }
            let hint = if shelf == Shelf::Parts { "Search your parts" } else { "Search all presets" };
            let search = widgets::line(&mut self.filter.words, ui.available_width()).hint_text(hint);
            ui.add(search).accessible_name("Search");
        });
        self.tags(ui);
    }

    fn tags(&mut self, ui: &mut Ui) {
        let tags = self.shelves.tags(&self.filter);
        if tags.is_empty() || self.form.is_some() {
            return;
        }
        // More than one row would push the list out of a small window.
        let mut room = ui.available_width() - MORE_TAGS;
        let fits = |tag: &&String| {
            room -= chip_text(ui, tag, theme::DIM).size().x + TAG_MARGINS;
            room >= 0.0
        };
        let in_one_row = tags.iter().take_while(fits).count();
        let shown = if self.shows_all_tags { tags.len() } else { in_one_row };
        egui::ScrollArea::vertical().id_salt("tags").max_height(110.0).auto_shrink([false, true]).show(ui, |ui| {
            ui.spacing_mut().interact_size.y = 18.0;
            ui.spacing_mut().button_padding = egui::vec2(7.0, 1.0);
            ui.spacing_mut().item_spacing = egui::vec2(4.0, 4.0);
            ui.horizontal_wrapped(|ui| {
                for tag in tags.iter().take(shown) {
                    if chip(ui, tag, self.filter.tags.contains(tag)).accessible_name(format!("Tag {tag}")).clicked()
                        && !self.filter.tags.remove(tag)
                    {
                        self.filter.tags.insert(tag.clone());
                    }
                }
                if tags.len() > in_one_row {
                    let words = if self.shows_all_tags { "fewer".into() } else { format!("+{}", tags.len() - shown) };
                    self.shows_all_tags ^= chip(ui, &words, false).accessible_name("More or fewer tags").clicked();
                }
            });
        });
    }

    fn list(&mut self, ui: &mut Ui, live: &Live<'_>) {
        let (found, current) = (self.shelves.matching(&self.filter), self.shelves.current(live));
        if found.is_empty() && self.form.is_none() {
            ui.add_space(8.0);
            let words = match self.filter.shelf {
                Shelf::Parts if self.filter.words.is_empty() && self.filter.tags.is_empty() => {
                    "A part is an agent with the functions, constants and samples that it needs. Save one here, and add it to any \
                     scene. The ··· menu of a preset adds its agents too."
                }
                _ => "Nothing matches.",
            };
            ui.add(Label::new(theme::dim(words)).wrap());
        }
        ui.spacing_mut().item_spacing.y = 4.0;
        for group in found.chunk_by(|a, b| a.heading == b.heading) {
            widgets::section(ui, group[0].heading);
            for (index, Entry { listing, shelf, .. }) in group.iter().enumerate() {
                let is_current = current == Some(&listing.source);
                let card = |ui: &mut Ui| card::show(ui, live, listing, *shelf == Shelf::Parts, is_current);
                let rect = widgets::list_item(ui, index, (group[0].heading, index), card);
                if self.to_reveal.take_if(|source| *source == listing.source).is_some() {
                    ui.scroll_to_rect_animation(rect.expand(24.0), None, egui::style::ScrollAnimation::none());
                }
            }
        }
        let collection = if self.filter.shelf == Shelf::Parts { Collection::Parts } else { Collection::Presets };
        if let Some(folder) = live.project.folder_of(collection)
            && matches!(self.filter.shelf, Shelf::Presets | Shelf::Parts)
        {
            ui.add_space(6.0);
            ui.add(
                Label::new(RichText::new(format!("Yours are in {}", folder.display())).small().color(theme::FAINT))
                    .wrap(),
            );
        }
    }

    /// Loads the preset so many places on in the list, round its end.
    pub fn step(&mut self, live: &Live<'_>, by: isize, is_shown: bool) {
        self.shelves.read(live.project, true);
        let pending = self.stepped_to.as_ref().filter(|_| live.project.backlog() > 0);
        let current = pending.or(self.shelves.current(live));
        let is_current = |entry: &&Entry| Some(&entry.listing.source) == current;
        let loadable = |filter: &Filter| {
            let mut entries = self.shelves.matching(filter);
            entries.retain(|entry| entry.shelf != Shelf::Parts && entry.listing.fault.is_none());
            entries
        };
        // Out of sight, a list that lacks what plays gives way to the shelf that has it.
        let mut list = loadable(&self.filter);
        if list.is_empty() || !is_shown && !list.iter().any(is_current) {
            let shelf = self.shelves.all().find(is_current).map_or(Shelf::Presets, |entry| entry.shelf);
            list = loadable(&Filter { shelf, ..Filter::default() });
        }
        let next = list.iter().position(is_current).map_or(by.min(0), |index| index as isize + by);
        if let Some(next) = next.checked_rem_euclid(list.len() as isize) {
            let source = list[next as usize].listing.source.clone();
            live.project.load_from_library(&source);
            (self.stepped_to, self.to_reveal) = (Some(source.clone()), Some(source));
        }
    }
}

fn chip_text(ui: &Ui, words: &str, ink: Color32) -> Arc<Galley> {
    widgets::clipped_small(ui, words, 140.0, ink)
}

fn chip(ui: &mut Ui, words: &str, is_on: bool) -> egui::Response {
    let (ink, fill) = if is_on { (theme::NIGHT, theme::ACCENT) } else { (theme::DIM, theme::RAISED) };
    ui.add(Button::new(chip_text(ui, words, ink)).fill(fill).corner_radius(9.0))
}
