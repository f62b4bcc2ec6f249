//! A snippet's tokens, and their colours.

use std::ops::Range;

use egui::text::LayoutJob;
use egui::{Color32, FontId, TextFormat};
use wavefolk_core::betablocker::Instruction;
use wavefolk_core::builtins::unit_docs;
use wavefolk_core::script::{TokenKind, highlight};

use super::topic::{PER_SAMPLE, per_sample_bytes};
use crate::editor::text::Brackets;
use crate::editor::theme;

#[derive(Default)]
pub struct Syntax {
    text: String,
    tokens: Vec<(Range<usize>, TokenKind)>,
    /// Where units and `state` can stand.
    per_sample: Vec<Range<usize>>,
    pub brackets: Brackets,
}

impl Syntax {
    pub fn update(&mut self, text: &str) {
        if self.text != text {
            *self = Self {
                text: text.into(),
                tokens: highlight(text).collect(),
                per_sample: per_sample_bytes(text).collect(),
                brackets: Brackets::default(),
            };
            self.brackets = Brackets::of(text, |at| self.is(at, TokenKind::Bracket));
        }
    }

    /// The tokens that end after `offset`.
    pub fn from(&self, offset: usize) -> &[(Range<usize>, TokenKind)] {
        &self.tokens[self.tokens.partition_point(|(bytes, _)| bytes.end <= offset)..]
    }

    pub fn at(&self, offset: usize) -> Option<(Range<usize>, TokenKind)> {
        self.from(offset).first().filter(|(bytes, _)| bytes.start <= offset).cloned()
    }

    pub fn is(&self, offset: usize, kind: TokenKind) -> bool {
        self.at(offset).is_some_and(|(_, found)| found == kind)
    }

    /// Part of the text, in colour. A character that is not drawn still takes its column.
    pub fn job(&self, bytes: Range<usize>, size: f32) -> LayoutJob {
        let mut job = LayoutJob::default();
        let mut done = bytes.start;
        let mut append = |end: usize, colour| {
            if end > done {
                let text = self.text[done..end].replace(|c: char| c.is_control() && c != '\n', " ");
                job.append(&text, 0.0, TextFormat::simple(FontId::monospace(size), colour));
                done = end;
            }
        };
        for (token, kind) in self.from(bytes.start).iter().take_while(|(token, _)| token.start < bytes.end) {
            append(token.end.min(bytes.end), self.colour(token, *kind));
        }
        append(bytes.end, theme::TEXT);
        job
    }

    /// Whether a name is one that only a function that runs for every sample has, and is in such a function.
    fn is_unit(&self, token: &Range<usize>) -> bool {
        let name = &self.text[token.clone()];
        let is_called = self.text[token.end..].starts_with('(');
        self.per_sample.iter().any(|function| function.start < token.start && token.start < function.end)
            && (is_called && unit_docs().iter().any(|unit| unit.name == name)
                || PER_SAMPLE.iter().any(|it| it.0 == name))
    }

    fn colour(&self, token: &Range<usize>, kind: TokenKind) -> Color32 {
        match kind {
            TokenKind::Comment => theme::COMMENT,
            TokenKind::Keyword => theme::KEYWORD,
            TokenKind::Number => theme::NUMBER,
            TokenKind::Text => theme::STRING,
            TokenKind::Name if self.is_unit(token) => theme::ACCENT,
            TokenKind::Name if self.text[token.end..].starts_with('(') => theme::FUNCTION,
            TokenKind::Name if Instruction::all().any(|it| it.mnemonic() == &self.text[token.clone()]) => {
                theme::KEYWORD
            }
            TokenKind::Name => theme::TEXT,
            TokenKind::Bracket if self.brackets.lone.binary_search(&(token.end - 1)).is_ok() => theme::ERROR,
            TokenKind::Operator | TokenKind::Bracket | TokenKind::Punctuation => theme::DIM,
            TokenKind::Invalid => theme::ERROR,
        }
    }
}

/// Code to be shown, not edited.
pub fn coloured(code: &str) -> LayoutJob {
    let mut syntax = Syntax::default();
    syntax.update(code);
    syntax.job(0..code.len(), 12.0)
}
