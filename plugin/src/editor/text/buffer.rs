//! A text with a selection and a history.

use std::ops::Range;

const HISTORY: usize = 300;

#[derive(Clone, Default)]
struct Version {
    text: String,
    anchor: usize,
    caret: usize,
}

#[derive(Default)]
pub struct Buffer {
    now: Version,
    past: Vec<Version>,
    future: Vec<Version>,
    /// Whether the next change with `join` is merged into the last undo step.
    open: bool,
}

impl Buffer {
    /// The caret starts at the end.
    pub fn new(text: &str) -> Self {
        Self { now: Version { text: text.into(), anchor: text.len(), caret: text.len() }, ..Self::default() }
    }

    pub fn text(&self) -> &str {
        &self.now.text
    }

    pub fn caret(&self) -> usize {
        self.now.caret
    }

    pub fn selection(&self) -> Range<usize> {
        self.now.anchor.min(self.now.caret)..self.now.anchor.max(self.now.caret)
    }

    pub fn select(&mut self, anchor: usize, caret: usize) {
        self.now.anchor = self.now.text.floor_char_boundary(anchor);
        self.now.caret = self.now.text.floor_char_boundary(caret);
        self.open = false;
    }

    pub fn move_to(&mut self, caret: usize, extend: bool) {
        self.select(if extend { self.now.anchor } else { caret }, caret);
    }

    /// Leaves the caret after the new text. Successive changes with `join` undo as one.
    pub fn replace(&mut self, range: Range<usize>, with: &str, join: bool) {
        if self.now.text[range.clone()] != *with {
            if !(join && self.open) {
                if self.past.len() == HISTORY {
                    self.past.remove(0);
                }
                self.past.push(self.now.clone());
            }
            self.future.clear();
            self.now.text.replace_range(range.clone(), with);
            self.open = join;
        }
        self.now.caret = range.start + with.len();
        self.now.anchor = self.now.caret;
    }

    /// Takes over a text that was changed elsewhere, as a step that can be undone.
    pub fn follow(&mut self, text: &str) {
        if self.now.text != text {
            let caret =
                super::carry(&self.now.text, text, self.caret()..self.caret()).map_or(self.caret(), |at| at.end);
            self.replace(0..self.now.text.len(), text, false);
            self.move_to(caret, false);
        }
    }

    pub fn undo(&mut self) {
        if let Some(version) = self.past.pop() {
            self.future.push(std::mem::replace(&mut self.now, version));
            self.open = false;
        }
    }

    pub fn redo(&mut self) {
        if let Some(version) = self.future.pop() {
            self.past.push(std::mem::replace(&mut self.now, version));
            self.open = false;
        }
    }

    /// Makes a change, and takes it back without a trace if `check` refuses the new text.
    pub fn attempt<E>(
        &mut self,
        change: impl FnOnce(&mut Self),
        check: impl FnOnce(&str, &str) -> Result<(), E>,
    ) -> Result<(), E> {
        let before = self.now.clone();
        change(self);
        check(&before.text, &self.now.text).inspect_err(|_| {
            self.past.pop_if(|version| version.text == before.text);
            self.now = before;
            self.open = false;
        })
    }
}
