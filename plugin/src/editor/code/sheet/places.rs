//! What other parts of the editor ask of a sheet: where its caret is, and to select or replace some of it.

use std::ops::Range;

use wavefolk_core::limits::MACROS;
use wavefolk_core::script::TokenKind;

use super::{Sheet, within_limits};
use crate::editor::live::Live;
use crate::editor::text::{Buffer, Search, call_at, word_at};

impl Sheet {
    pub fn selection(&self) -> Range<usize> {
        self.buffer.selection()
    }

    /// Scrolls there when the sheet is next shown. Bytes that the text lacks select what is nearest.
    pub fn select(&mut self, bytes: Range<usize>) {
        self.buffer.select(bytes.start, bytes.end);
        (self.completion, self.follows_caret) = (None, true);
    }

    /// Marks the matches when the sheet is next shown.
    pub fn mark(&mut self, search: Search) {
        self.marked = search;
    }

    /// As one step of its undo. The `places` are in order. False if the text would pass its limit.
    pub fn replace(&mut self, live: &Live<'_>, places: &[Range<usize>], with: &str) -> bool {
        let (Some(first), Some(last)) = (places.first(), places.last()) else { return true };
        let between = places.windows(2).flat_map(|pair| [&self.text()[pair[0].end..pair[1].start], with]);
        let text = String::from_iter([with].into_iter().chain(between));
        let change = |buffer: &mut Buffer| buffer.replace(first.start..last.end, &text, false);
        self.refusal = self.buffer.attempt(change, |old, new| within_limits(old, new, None)).err();
        self.completion = None;
        live.project.set_draft(&self.owner, self.text());
        self.refusal.is_none()
    }

    /// With whether it is called, or stands in quotes as a synth's name does.
    pub fn name_at_caret(&mut self) -> (String, bool) {
        self.syntax.update(self.buffer.text());
        let word = word_at(self.text(), self.buffer.caret());
        let is_called = self.text()[word.end..].starts_with('(') || self.syntax.is(word.start, TokenKind::Text);
        (self.text()[word].to_owned(), is_called)
    }

    /// From 0, if the caret is in a call such as `knob(2)`.
    pub fn macro_at_caret(&self) -> Option<usize> {
        let is_code = |at| !self.syntax.is(at, TokenKind::Text) && !self.syntax.is(at, TokenKind::Comment);
        let (name, _) = call_at(self.text(), self.buffer.caret(), is_code)?;
        let number: usize = self.text()[name.start..].strip_prefix("knob(")?.split(')').next()?.trim().parse().ok()?;
        number.checked_sub(1).filter(|index| *index < MACROS)
    }
}
