//! Every built-in, to search, with an example to insert.

use egui::{Color32, Label, RichText, Sense, Ui, UiBuilder, WidgetInfo};
use wavefolk_core::builtins::docs;
use wavefolk_core::script::Doc;

use crate::editor::code::{Sheets, describe};
use crate::editor::live::{Live, title};
use crate::editor::session::EditorSession;
use crate::editor::text::Edit;
use crate::editor::{theme, widgets};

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
                if ui.push_id(index, |ui| self.row(ui, doc, title(&session.settings.tab))).inner {
                    sheets.get(live, &session.settings.tab).queue_edit(Edit::InsertLines(doc.example.into()));
                    session.open(session.settings.tab.clone());
                }
            }
        });
    }

    /// True when the example is to be inserted.
    fn row(&mut self, ui: &mut Ui, doc: &'static Doc, tab: &str) -> bool {
        let open = self.open == Some(doc);
        let row = ui.scope_builder(UiBuilder::new().sense(Sense::click()), |ui| {
            let lit = open || ui.response().hovered() || ui.response().has_focus();
            let plate = widgets::plate(if lit { theme::PANEL } else { Color32::TRANSPARENT }, 8, 5);
            let insert = plate.corner_radius(theme::RADIUS).show(ui, |ui| {
                ui.take_available_width();
                ui.label(RichText::new(doc.signature()).monospace().color(theme::FUNCTION));
                ui.add(Label::new(theme::dim(doc.help).size(11.5)).wrap());
                open && {
                    ui.spacing_mut().item_spacing.y = 6.0;
                    describe(ui, doc, false);
                    ui.button(format!("Insert into {tab}")).clicked()
                }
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

/// By group with no search; else names that match come before help that does.
fn matches(search: &str) -> Vec<&'static Doc> {
    let search = search.trim().trim_start_matches('.').to_lowercase();
    let mut found = Vec::from_iter(docs());
    if search.is_empty() {
        let mut groups = Vec::from_iter(docs().map(|doc| doc.group));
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
