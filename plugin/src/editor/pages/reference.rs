//! Every built-in, to search, with an example to insert. A written one also shows its source, to copy and change.

use egui::{Color32, Label, RichText, Sense, Ui, UiBuilder, WidgetInfo};
use wavefolk_core::builtins::{WRITTEN, all_docs};
use wavefolk_core::problem::Owner;
use wavefolk_core::script::{Doc, Form, outline};

use crate::editor::code::{Sheets, coloured, describe};
use crate::editor::live::{Live, title};
use crate::editor::session::EditorSession;
use crate::editor::text::{Edit, Motion};
use crate::editor::{theme, widgets};

/// What the buttons of an open row do.
enum Choice {
    InsertExample,
    CopyToPrelude(&'static str),
}

#[derive(Default)]
pub struct Reference {
    search: String,
    /// The row whose example is showing.
    open: Option<&'static Doc>,
}

impl Reference {
    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets) {
        widgets::plate(Color32::TRANSPARENT, 16, 0).show(ui, |ui| {
            ui.add_space(12.0);
            let field = ui.add(widgets::line(&mut self.search, f32::INFINITY).hint_text("Search the built-ins"));
            if field.accessible_name("Search").changed() {
                self.open = matches(&self.search).first().copied().filter(|_| !self.search.is_empty());
            }
        });
        let found = matches(&self.search);
        widgets::page(ui, &format!("reference {}", self.search), |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            if found.is_empty() {
                ui.label(theme::dim("No built-in matches."));
            }
            let mut group = None;
            for (index, doc) in found.into_iter().enumerate() {
                if self.search.is_empty() && group.replace(doc.group) != Some(doc.group) {
                    widgets::section(ui, doc.group);
                }
                match ui.push_id(index, |ui| self.row(ui, doc, title(&session.settings.tab), live)).inner {
                    Some(Choice::InsertExample) => {
                        sheets.get(live, &session.settings.tab).queue_edit(Edit::InsertLines(doc.example.into()));
                        session.open(session.settings.tab.clone());
                    }
                    Some(Choice::CopyToPrelude(source)) => {
                        let prelude = sheets.get(live, &Owner::Prelude);
                        let gap = if prelude.text().trim().is_empty() { "" } else { "\n" };
                        prelude.queue_edit(Edit::Move { motion: Motion::Bottom, extend: false });
                        prelude.queue_edit(Edit::InsertLines(format!("{gap}{}", source.replace("    ", "  "))));
                        session.open(Owner::Prelude);
                    }
                    None => {}
                }
            }
        });
    }

    fn row(&mut self, ui: &mut Ui, doc: &'static Doc, tab: &str, live: &Live<'_>) -> Option<Choice> {
        let open = self.open == Some(doc);
        let row = ui.scope_builder(UiBuilder::new().sense(Sense::click()), |ui| {
            let lit = open || ui.response().hovered() || ui.response().has_focus();
            let plate = widgets::plate(if lit { theme::PANEL } else { Color32::TRANSPARENT }, 8, 5);
            let insert = plate.corner_radius(theme::RADIUS).show(ui, |ui| {
                ui.take_available_width();
                ui.label(RichText::new(doc.signature()).monospace().color(theme::FUNCTION));
                ui.add(Label::new(theme::dim(doc.help).size(11.5)).wrap());
                open.then(|| details(ui, doc, tab, live)).flatten()
            });
            insert.inner
        });
        row.response
            .widget_info(|| WidgetInfo::selected(egui::Role::Button, true, open, format!("About {}", doc.signature())));
        if row.response.clicked() {
            self.open = (!open).then_some(doc);
        }
        row.inner
    }
}

fn details(ui: &mut Ui, doc: &Doc, tab: &str, live: &Live<'_>) -> Option<Choice> {
    ui.spacing_mut().item_spacing.y = 6.0;
    describe(ui, doc);
    let mut choice = ui.button(format!("Insert into {tab}")).clicked().then_some(Choice::InsertExample);
    if let Some(info) = WRITTEN.iter().find(|info| matches!(doc.form, Form::Named(_)) && info.name == doc.name) {
        widgets::plate(theme::NIGHT, 8, 6).corner_radius(theme::RADIUS).show(ui, |ui| {
            ui.add(Label::new(coloured(info.source.trim_end())).wrap());
        });
        // Two functions of one name would not compile.
        if outline(&live.project.draft(&Owner::Prelude)).iter().any(|function| function.name == doc.name) {
            ui.label(theme::dim(format!("The prelude has its own `{}`.", doc.name)));
        } else if ui.button("Copy into the prelude").on_hover_text("Your copy is then played in its place").clicked() {
            choice = Some(Choice::CopyToPrelude(info.source));
        }
    }
    choice
}

/// By group with no search; else names that match come before help that does.
fn matches(search: &str) -> Vec<&'static Doc> {
    let search = search.trim().trim_start_matches('.').to_lowercase();
    let mut found = Vec::from_iter(all_docs());
    if search.is_empty() {
        let mut groups = Vec::from_iter(all_docs().map(|doc| doc.group));
        groups.dedup();
        found.sort_by_cached_key(|doc| groups.iter().position(|group| *group == doc.group));
        return found;
    }
    let rank = |doc: &Doc| {
        let words = format!("{} {} {}", doc.signature(), doc.help, doc.group).to_lowercase();
        let tests = [
            doc.names().any(|name| name == search),
            doc.names().any(|name| name.contains(&search)),
            search.split_whitespace().all(|word| words.contains(word)),
        ];
        tests.iter().position(|passed| *passed)
    };
    found.retain(|doc| rank(doc).is_some());
    found.sort_by_cached_key(|doc| rank(doc));
    found
}
