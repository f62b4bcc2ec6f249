//! What the pointer does on a sheet: select, drag a number, ask for help, and read or watch a variable.

use egui::{CursorIcon, Response, Ui};
use wavefolk_core::script::TokenKind;

use super::Sheet;
use crate::editor::code::help;
use crate::editor::code::paint::Grid;
use crate::editor::code::scrub::Scrub;
use crate::editor::live::Live;
use crate::editor::text::{Number, line_at, word_at};

impl Sheet {
    fn number_at(&self, offset: usize) -> Option<Number> {
        let (digits, _) = self.syntax.at(offset).filter(|(_, kind)| *kind == TokenKind::Number)?;
        Number::new(self.text(), digits)
    }

    pub(super) fn point(&mut self, ui: &Ui, response: &Response, grid: &Grid<'_>, live: &Live<'_>) {
        let (pointer, shift) = ui.input(|input| (input.pointer.clone(), input.modifiers.shift));
        let Some(at) = response.interact_pointer_pos() else {
            self.scrub = None;
            return self.hover(ui, response, grid, live);
        };
        if let Some(offset) = grid.offset_under(at).filter(|_| response.secondary_clicked()) {
            live.variables.toggle(&live.playing, (&self.owner, self.text()), offset);
        }
        response.request_focus();
        (self.completion, self.touched_at) = (None, ui.input(|input| input.time));
        let origin = pointer.press_origin().unwrap_or(at);
        let moved = at - origin;
        if pointer.any_pressed() {
            self.buffer.move_to(grid.offset_near(origin), shift);
        }
        if response.drag_started() && moved.y.abs() > moved.x.abs() {
            let playing = live.playing.code(&self.owner).unwrap_or_default();
            let number = grid.offset_under(origin).and_then(|offset| self.number_at(offset));
            self.scrub = number.map(|number| Scrub::new(number, self.text(), playing));
        }
        if let Some(scrub) = &mut self.scrub {
            ui.set_cursor_icon(CursorIcon::ResizeVertical);
            if response.dragged() {
                scrub.drag(-moved.y, &mut self.buffer, live, &self.owner);
                self.ran = None;
            }
        } else if response.dragged() {
            self.buffer.move_to(grid.offset_near(at), true);
            ui.scroll_to_rect(grid.caret(self.buffer.caret()), None);
        } else if response.double_clicked() || response.triple_clicked() {
            let find = if response.triple_clicked() { line_at } else { word_at };
            let found = find(self.text(), grid.offset_near(at));
            self.buffer.select(found.start, found.end);
        }
    }

    fn hover(&self, ui: &Ui, response: &Response, grid: &Grid<'_>, live: &Live<'_>) {
        let Some(at) = response.hover_pos() else { return };
        ui.set_cursor_icon(CursorIcon::Text);
        // Help that stayed up under a resting pointer would cover what is being typed.
        let idle = ui.input(|input| input.time - self.touched_at > input.pointer.time_since_last_movement().into());
        let Some(offset) = grid.offset_under(at).filter(|_| idle && self.completion.is_none()) else { return };
        if self.syntax.is(offset, TokenKind::Name) {
            live.variables.explain(response, &live.playing, (&self.owner, self.text()), offset);
        }
        let prelude = &live.scene().prelude.text;
        if self.number_at(offset).is_some() {
            ui.set_cursor_icon(CursorIcon::ResizeVertical);
            response.clone().on_hover_text_at_pointer("Drag up or down to change it");
        } else if let topics @ [_, ..] = &help::topics_at(self.text(), offset, &self.syntax, prelude)[..] {
            response.clone().on_hover_ui_at_pointer(|ui| {
                ui.set_max_width(ui.spacing().tooltip_width);
                topics.iter().take(3).for_each(|topic| help::explain(ui, topic));
            });
        }
    }
}
