//! One snippet on the screen, with its caret, history and marks.

use std::ops::Range;

use egui::{CursorIcon, EventFilter, Id, Rect, Response, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2};
use wavefolk_core::limits::SNIPPET_BYTES;
use wavefolk_core::problem::Owner;
use wavefolk_core::script::TokenKind;

use super::complete::Completion;
use super::help;
use super::keys::{Action, Keys};
use super::paint::{Fault, Grid, Style};
use super::scrub::Scrub;
use super::syntax::Syntax;
use crate::editor::live::{Live, title};
use crate::editor::text::{Buffer, Edit, Motion, Number, bracket_pair, carry, difference, line_at, offset_of, word_at};
use crate::editor::theme;

/// Seconds.
const FLASH: f64 = 0.45;
const MOST_FAULTS: usize = 6;

pub struct Sheet {
    owner: Owner,
    buffer: Buffer,
    syntax: Syntax,
    keys: Keys,
    /// From buttons, for the next frame.
    queued: Vec<Action>,
    completion: Option<Completion>,
    scrub: Option<Scrub>,
    /// The text that was last run from here, which the places of errors refer to.
    ran: Option<String>,
    /// Why the last edit was not made.
    refusal: Option<String>,
    ran_at: f64,
    touched_at: f64,
}

impl Sheet {
    pub(super) fn new(owner: Owner, text: &str) -> Self {
        Self {
            owner,
            buffer: Buffer::new(text),
            syntax: Syntax::default(),
            keys: Keys::default(),
            queued: Vec::new(),
            completion: None,
            scrub: None,
            ran: None,
            refusal: None,
            ran_at: f64::MIN,
            touched_at: 0.0,
        }
    }

    pub fn text(&self) -> &str {
        self.buffer.text()
    }

    pub(super) fn follow(&mut self, draft: &str) {
        if self.text() != draft {
            self.buffer.follow(draft);
            (self.ran, self.completion, self.scrub) = (None, None, None);
        }
    }

    pub(super) fn mark_run(&mut self, now: f64) {
        (self.ran, self.ran_at, self.completion) = (Some(self.text().into()), now, None);
    }

    pub(super) fn forget_times(&mut self) {
        (self.ran_at, self.touched_at) = (f64::MIN, 0.0);
    }

    /// Makes an edit when the sheet is next shown.
    pub fn queue_edit(&mut self, edit: Edit) {
        self.queue(Action::Edit(edit));
    }

    pub(super) fn queue(&mut self, action: Action) {
        self.queued.push(action);
    }

    pub fn show(&mut self, ui: &mut Ui, live: &Live<'_>, style: Style, take_focus: bool) -> Response {
        let (id, now) = (Id::unique(("sheet", &self.owner)), ui.input(|input| input.time));
        let name = format!("{} code", title(&self.owner));
        // A click on the list of completions must not count as leaving the sheet.
        let on_list = ui
            .ctx()
            .pointer_latest_pos()
            .is_some_and(|at| ui.ctx().layer_id_at(at).is_some_and(|layer| layer.id == Id::unique("completion")));
        if take_focus || self.completion.is_some() && on_list {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let focused = ui.memory(|memory| memory.has_focus(id));
        let mut actions = std::mem::take(&mut self.queued);
        if focused {
            actions.extend(ui.input(|input| self.keys.read(input)));
            let filter = EventFilter { tab: true, horizontal_arrows: true, vertical_arrows: true, escape: true };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(id, filter));
        } else if actions.is_empty() {
            self.completion = None;
        }
        let acted = !actions.is_empty();
        if acted {
            let columns = Grid::new(ui, self.text(), style, &[]).columns;
            let most_lines = style.spare_lines.map(|spare| self.text().split('\n').count() + spare);
            actions.into_iter().for_each(|action| self.act(ui, id, live, action, columns, most_lines));
            live.studio.set_draft(&self.owner, self.text());
            self.touched_at = now;
        }

        let text = self.text().to_owned();
        self.syntax.update(&text);
        let faults = self.faults(live);
        let grid = Grid::new(ui, &text, style, &faults);
        let space = ui.available_rect_before_wrap();
        let height = (grid.bottom() - space.top() + if style.stage { 0.0 } else { 8.0 }).max(style.min_height);
        let (rect, _) = ui.allocate_exact_size(vec2(space.width(), height), Sense::hover());
        let response = ui.interact(rect, id, Sense::click_and_drag());
        response
            .widget_info(|| WidgetInfo { label: Some(name.clone()), ..WidgetInfo::text_edit(true, &text, &text, "") });

        self.paint(ui, rect, &grid, live, focused, now);
        for (index, (note, fault)) in grid.paint_faults(ui.painter(), &faults).into_iter().zip(&faults).enumerate() {
            let label = ui.interact(note, id.with(index), Sense::hover());
            label.widget_info(|| WidgetInfo::labeled(egui::Role::Label, true, &fault.message));
        }
        if acted {
            let caret = grid.caret(self.buffer.caret()).expand2(vec2(0.0, 2.0 * style.size));
            ui.scroll_to_rect_animation(caret, None, egui::style::ScrollAnimation::none());
        }
        if let Some(completion) = &mut self.completion
            && completion.show(ui, grid.caret(completion.bytes.start))
        {
            self.queue_edit(Edit::Indent);
        }
        self.point(ui, &response, &grid, live);
        response
    }

    fn act(&mut self, ui: &Ui, id: Id, live: &Live<'_>, action: Action, columns: usize, most_lines: Option<usize>) {
        let completion = self.completion.take();
        let (was_open, asked) = (completion.is_some(), action == Action::Complete);
        let mut suggest = asked;
        self.refusal = None;
        let edit = match (action, completion) {
            (Action::Edit(Edit::Move { motion: Motion::Rows(by @ (-1 | 1)), extend: false }), Some(mut list)) => {
                list.step(by);
                self.completion = Some(list);
                None
            }
            (Action::Edit(key), Some(list)) if key == Edit::Indent || key == Edit::Newline && list.browsed => {
                self.buffer.select(list.bytes.start, list.bytes.end);
                Some(Edit::Insert(list.text(&self.text()[list.bytes.end..])))
            }
            (Action::Edit(edit), _) => {
                suggest = matches!(&edit, Edit::Insert(text) if text.len() == 1)
                    || was_open && matches!(edit, Edit::Erase(_));
                Some(edit)
            }
            (action @ (Action::Copy | Action::Cut), _) if !self.buffer.selection().is_empty() => {
                ui.copy_text(self.text()[self.buffer.selection()].into());
                (action == Action::Cut).then_some(Edit::Erase(Motion::Left))
            }
            (Action::Escape, None) => {
                ui.memory_mut(|memory| memory.surrender_focus(id));
                None
            }
            _ => None,
        };
        match edit {
            // The history holds only what was once allowed, and stepping through it must lose nothing.
            Some(edit @ (Edit::Undo | Edit::Redo)) => self.buffer.apply(&edit, columns),
            Some(edit) => {
                let apply = |buffer: &mut Buffer| buffer.apply(&edit, columns);
                self.refusal = self.buffer.attempt(apply, |old, new| within_limits(old, new, most_lines)).err();
            }
            None => {}
        }
        if suggest && self.refusal.is_none() {
            self.syntax.update(self.buffer.text());
            self.completion = Completion::at(self.buffer.text(), self.buffer.caret(), &self.syntax, live, asked);
        }
    }

    fn faults(&self, live: &Live<'_>) -> Vec<Fault> {
        let text = self.text();
        let ran = self.ran.as_deref().or(live.playing.code(&self.owner)).unwrap_or_default();
        let placed =
            live.problems_of(&self.owner).filter_map(|problem| Some((problem.snippet.as_ref()?.1, &problem.message)));
        let faults = placed.take(MOST_FAULTS).map(|(place, message)| {
            let at = offset_of(ran, place);
            let bytes = match carry(ran, text, at..ran.ceil_char_boundary(at + 1)) {
                // At the end of a line there is no token, so the mark covers the gap there.
                Some(bytes) => bytes.start..self.syntax.at(bytes.start).map_or(bytes.start + 1, |(token, _)| token.end),
                None => offset_of(text, place)..0,
            };
            Fault { bytes, message: message.clone() }
        });
        faults.chain(self.refusal.clone().map(|message| Fault { bytes: self.buffer.caret()..0, message })).collect()
    }

    /// The ring elements that are sounding, where the draft still has them.
    pub fn lights(&self, live: &Live<'_>) -> Vec<Range<usize>> {
        let index = live.pictured_index(&self.owner);
        let code = index.map_or(&live.pictured.prelude.text, |index| &live.pictured.agents[index].code.text);
        let ours = live.picture.lights.iter().filter(|light| match self.owner {
            Owner::Prelude => light.in_prelude,
            _ => !light.in_prelude && index == Some(light.agent.into()),
        });
        let mut lights = Vec::from_iter(ours.map(|light| light.bytes.clone()));
        lights.sort_by_key(|bytes| bytes.start);
        lights.dedup();
        lights
            .into_iter()
            .filter_map(|bytes| carry(code, self.text(), code.get(bytes.clone()).and(Some(bytes))?))
            .collect()
    }

    fn paint(&self, ui: &Ui, rect: Rect, grid: &Grid<'_>, live: &Live<'_>, focused: bool, now: f64) {
        let (painter, text, caret) = (ui.painter(), self.text(), self.buffer.caret());
        let colour = if matches!(self.owner, Owner::Agent(_)) { live.colour(&self.owner) } else { theme::ACCENT };
        grid.paint_ground(painter, focused.then_some(caret));
        let flash = (1.0 - (now - self.ran_at) / FLASH).clamp(0.0, 1.0) as f32;
        if flash > 0.0 {
            let colour = if live.problems_of(&self.owner).next().is_some() { theme::ERROR } else { colour };
            painter.rect_filled(rect, 0.0, colour.gamma_multiply(0.25 * flash * flash));
        }
        if !self.buffer.selection().is_empty() {
            for row in grid.rects(self.buffer.selection()) {
                let row = row.with_max_x(row.right().max(row.left() + 4.0));
                painter.rect_filled(row, 2.0, theme::FUNCTION.gamma_multiply(if focused { 0.25 } else { 0.12 }));
            }
        }
        for light in self
            .lights(live)
            .into_iter()
            .chain(self.scrub.as_ref().map(Scrub::bytes))
            .flat_map(|bytes| grid.rects(bytes))
        {
            let light = light.expand2(vec2(1.5, -1.5));
            painter.rect(light, 3.0, colour.gamma_multiply(0.25), Stroke::new(1.0, colour), StrokeKind::Inside);
        }
        let pair = bracket_pair(text, caret, |at| self.syntax.is(at, TokenKind::Bracket)).filter(|_| focused);
        for bracket in pair.into_iter().flatten().flat_map(|at| grid.rects(at..at + 1)) {
            painter.rect_filled(bracket.shrink2(vec2(0.0, 1.5)), 2.0, theme::DIM.gamma_multiply(0.35));
        }
        grid.paint_text(painter, &self.syntax, difference(live.playing.code(&self.owner).unwrap_or_default(), text));
        if focused && (now - self.touched_at) % 1.1 < 0.7 {
            let caret = grid.caret(caret).shrink2(vec2(0.0, 1.5));
            painter.vline(caret.left(), caret.y_range(), Stroke::new(2.0, theme::ACCENT));
        }
    }

    fn number_at(&self, offset: usize) -> Option<Number> {
        let (digits, _) = self.syntax.at(offset).filter(|(_, kind)| *kind == TokenKind::Number)?;
        Number::new(self.text(), digits)
    }

    fn point(&mut self, ui: &Ui, response: &Response, grid: &Grid<'_>, live: &Live<'_>) {
        let (pointer, shift) = ui.input(|input| (input.pointer.clone(), input.modifiers.shift));
        let Some(at) = response.interact_pointer_pos() else {
            self.scrub = None;
            return self.hover(ui, response, grid);
        };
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

    fn hover(&self, ui: &Ui, response: &Response, grid: &Grid<'_>) {
        let Some(at) = response.hover_pos() else { return };
        ui.set_cursor_icon(CursorIcon::Text);
        // Help that stayed up under a resting pointer would cover what is being typed.
        let idle = ui.input(|input| input.time - self.touched_at > input.pointer.time_since_last_movement().into());
        let Some(offset) = grid.offset_under(at).filter(|_| idle && self.completion.is_none()) else { return };
        if self.number_at(offset).is_some() {
            ui.set_cursor_icon(CursorIcon::ResizeVertical);
            response.clone().on_hover_text_at_pointer("Drag up or down to change it");
        } else if let Some((word, TokenKind::Name | TokenKind::Keyword)) = self.syntax.at(offset)
            && let rows @ [_, ..] = &help::look_up(self.text(), word)[..]
        {
            response.clone().on_hover_ui_at_pointer(|ui| {
                ui.set_max_width(ui.spacing().tooltip_width);
                rows.iter().take(3).for_each(|doc| help::describe(ui, doc, true));
            });
        }
    }
}

/// Text that is already past a limit may still shrink.
fn within_limits(old: &str, new: &str, most_lines: Option<usize>) -> Result<(), String> {
    if new.len() > SNIPPET_BYTES.max(old.len()) {
        Err(format!("that would take this snippet past the limit of {} KiB", SNIPPET_BYTES >> 10))
    } else if most_lines.is_some_and(|most| new.split('\n').count() > most) {
        Err("the stage is at its limit of lines: delete one to make room".into())
    } else {
        Ok(())
    }
}
