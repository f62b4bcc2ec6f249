//! The strip between the tabs and the code, which holds Find or Go to, and the keys and buttons that open it.

use egui::{Color32, Key, Modifiers, Rect, Stroke, Ui, vec2};

use super::Sheets;
use super::find::{self, Field, Find};
use super::jump::{self, Jump};
use crate::editor::live::Live;
use crate::editor::session::{EditorSession, Page};
use crate::editor::text::Search;
use crate::editor::{theme, widgets};

#[derive(Default)]
pub struct Tools {
    /// It keeps its texts while it is closed.
    find: Find,
    is_finding: bool,
    /// It covers the other.
    jump: Option<Jump>,
}

impl Tools {
    /// They work on every page, and lead to the code.
    pub fn shortcuts(&mut self, ui: &Ui, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets) {
        let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        let command = |key| pressed(Modifiers::COMMAND, key) || pressed(Modifiers::CTRL, key);
        if command(Key::F) {
            self.open_find(live, session, sheets, Field::Find);
        } else if command(Key::H) {
            self.open_find(live, session, sheets, Field::Replace);
        } else if command(Key::J) {
            self.jump = Some(Jump::new(live, &session.settings.tab));
        } else if command(Key::B) {
            self.go_to_definition(live, session, sheets);
        } else if pressed(Modifiers::NONE, Key::F3) {
            self.find.step(live, session, sheets, !ui.input(|input| input.modifiers.shift));
            (self.is_finding, session.focus_code) = (true, true);
        } else {
            return;
        }
        (session.page, session.settings.stage) = (Page::Code, false);
    }

    fn open_find(&mut self, live: &Live<'_>, session: &EditorSession, sheets: &mut Sheets, field: Field) {
        let sheet = sheets.get(live, &session.settings.tab);
        self.find.begin(field, &sheet.text()[sheet.selection()]);
        (self.is_finding, self.jump) = (true, None);
    }

    /// Where the caret is on no such name, it lists them all.
    pub(super) fn go_to_definition(&mut self, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets) {
        let is_found = jump::to_definition(live, session, sheets);
        self.jump = (!is_found).then(|| Jump::new(live, &session.settings.tab));
    }

    /// From the right.
    pub(super) fn buttons(&mut self, ui: &mut Ui, live: &Live<'_>, session: &mut EditorSession, sheets: &mut Sheets) {
        let find = widgets::key(ui, "", "Find and replace (Ctrl+F)", None);
        let ink = Stroke::new(1.3, if self.is_finding { theme::ACCENT } else { theme::DIM });
        let lens = find.rect.center() - vec2(1.0, 1.0);
        ui.painter().circle_stroke(lens, 4.0, ink);
        ui.painter().line_segment([lens + vec2(3.0, 3.0), lens + vec2(6.5, 6.5)], ink);
        if find.clicked() && self.is_finding {
            (self.is_finding, session.focus_code) = (false, true);
        } else if find.clicked() {
            self.open_find(live, session, sheets, Field::Find);
        }
        if widgets::key(ui, "fn", "Go to a fn or const (Ctrl+J)", None).clicked() {
            self.jump = Some(Jump::new(live, &session.settings.tab));
        }
    }

    pub(super) fn height(&self) -> f32 {
        self.jump.as_ref().map_or(if self.is_finding { find::HEIGHT } else { 0.0 }, Jump::height)
    }

    /// What the code is to mark.
    pub(super) fn search(&self) -> Search {
        if self.is_finding { self.find.search.clone() } else { Search::default() }
    }

    /// Call it after the sheet is shown. If that got the keyboard in this frame, it would also get the keys typed here.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        live: &Live<'_>,
        session: &mut EditorSession,
        sheets: &mut Sheets,
    ) {
        if rect.height() == 0.0 {
            return;
        }
        ui.painter().rect_filled(rect, 0.0, theme::PANEL);
        ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, (1.0, theme::LINE));
        widgets::region(ui, "tools", rect, |ui| {
            widgets::plate(Color32::TRANSPARENT, 10, 6).show(ui, |ui| match &mut self.jump {
                Some(jump) => {
                    if !jump.show(ui, live, session, sheets) {
                        self.jump = None;
                    }
                }
                None => self.is_finding = self.find.show(ui, live, session, sheets),
            });
        });
    }
}
