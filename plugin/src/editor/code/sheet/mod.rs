//! One snippet on the screen, with its caret, history and marks.

mod marks;
mod places;
mod pointer;

use egui::{EventFilter, Id, Response, Sense, Ui, WidgetInfo, vec2};
use wavefolk_core::limits::SNIPPET_BYTES;
use wavefolk_core::problem::Owner;

use super::complete::Completion;
use super::keys::{Action, Keys};
use super::paint::{Grid, Style};
use super::scrub::Scrub;
use super::syntax::Syntax;
use super::{clipboard, help};
use crate::editor::live::{Live, title};
use crate::editor::text::{Buffer, Edit, Motion, Search};

pub struct Sheet {
    owner: Owner,
    buffer: Buffer,
    syntax: Syntax,
    keys: Keys,
    /// Actions that buttons have asked for, which are made in the next frame.
    queued: Vec<Action>,
    completion: Option<Completion>,
    scrub: Option<Scrub>,
    /// The text that was last run from here, which the places of errors refer to.
    ran: Option<String>,
    /// Why the last edit was not made.
    refusal: Option<String>,
    /// What Find is looking for, for the next frame.
    marked: Search,
    /// Whether the next frame scrolls to the caret.
    follows_caret: bool,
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
            marked: Search::default(),
            follows_caret: false,
            ran_at: f64::MIN,
            touched_at: 0.0,
        }
    }

    pub fn text(&self) -> &str {
        self.buffer.text()
    }

    pub(super) fn hint(&mut self, prelude: &str) -> Option<egui::text::LayoutJob> {
        self.syntax.update(self.buffer.text());
        help::hint(self.buffer.text(), self.buffer.caret(), &self.syntax, prelude)
    }

    pub(super) fn follow(&mut self, draft: &str) {
        if self.text() != draft {
            self.buffer.follow(draft);
            (self.ran, self.completion, self.scrub) = (None, None, None);
        }
    }

    pub(super) fn rename(&mut self, owner: Owner) {
        self.owner = owner;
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
        let take_focus = take_focus || self.completion.is_some() && on_list;
        let focused = take_focus || ui.memory(|memory| memory.has_focus(id));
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
            let most_lines = style.spare_lines.map(|spare| self.text().lines().count() + spare);
            actions.into_iter().for_each(|action| self.act(ui, id, live, action, columns, most_lines));
            live.project.set_draft(&self.owner, self.text());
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
        // Focus is requested after `interact`, or the click that asked for it would count as a click elsewhere.
        if take_focus && !response.has_focus() {
            response.request_focus();
        }
        response
            .widget_info(|| WidgetInfo { label: Some(name.clone()), ..WidgetInfo::text_edit(true, &text, &text, "") });

        self.paint(ui, rect, &grid, live, focused, now);
        self.marked = Search::default();
        for (index, (note, fault)) in grid.paint_faults(ui.painter(), &faults).into_iter().zip(&faults).enumerate() {
            let label = ui.interact(note, id.with(index), Sense::hover());
            label.widget_info(|| WidgetInfo::labeled(egui::Role::Label, true, &fault.message));
        }
        if std::mem::take(&mut self.follows_caret) || acted {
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
                clipboard::copy(ui, &self.text()[self.buffer.selection()]);
                (action == Action::Cut).then_some(Edit::Erase(Motion::Left))
            }
            (Action::OtherBracket, _) => {
                self.syntax.update(self.buffer.text());
                self.syntax.brackets.other(self.buffer.caret()).inspect(|at| self.buffer.move_to(*at, false));
                None
            }
            (Action::Paste, _) => clipboard::read(ui).map(Edit::Insert),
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
            self.completion =
                Completion::at(self.buffer.text(), self.buffer.caret(), &self.owner, &self.syntax, live, asked);
        }
    }
}

/// Text that is already past a limit may still shrink.
fn within_limits(old: &str, new: &str, most_lines: Option<usize>) -> Result<(), String> {
    if new.len() > SNIPPET_BYTES.max(old.len()) {
        Err(format!("that would take this snippet past the limit of {} KiB", SNIPPET_BYTES >> 10))
    } else if most_lines.is_some_and(|most| new.lines().count() > most) {
        Err("the stage is at its limit of lines: delete one to make room".into())
    } else {
        Ok(())
    }
}
