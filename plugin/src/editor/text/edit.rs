//! What the keys do to a buffer.

use std::ops::Range;

use super::scan::{is_word, line_at};
use super::{Buffer, Rows};

const INDENT: &str = "  ";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Motion {
    Left,
    Right,
    WordLeft,
    WordRight,
    /// Rows as they are drawn; negative is up.
    Rows(isize),
    LineStart,
    LineEnd,
    Top,
    Bottom,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// Typed or pasted.
    Insert(String),
    /// Whole lines, put under the caret's line.
    InsertLines(String),
    Newline,
    /// Deletes the selection, or else as far as the motion goes.
    Erase(Motion),
    Move {
        motion: Motion,
        extend: bool,
    },
    SelectAll,
    Indent,
    Outdent,
    Comment,
    Duplicate,
    DeleteLine,
    Undo,
    Redo,
}

impl Buffer {
    /// `columns` is the width at which lines wrap.
    pub fn apply(&mut self, edit: &Edit, columns: usize) {
        let selection = self.selection();
        match edit {
            Edit::Insert(text) => self.insert(&plain(text)),
            Edit::InsertLines(text) => {
                let line = line_at(self.text(), selection.end);
                let gap = if self.text()[line.clone()].trim().is_empty() { "" } else { "\n" };
                self.replace(line.end..line.end, &format!("{gap}{}", plain(text).trim_end()), false);
            }
            Edit::Newline => self.newline(),
            Edit::Erase(motion) if selection.is_empty() => {
                let to = self.target(*motion, columns);
                self.replace(to.min(selection.start)..to.max(selection.end), "", true);
            }
            Edit::Erase(_) => self.replace(selection, "", false),
            Edit::Move { motion, extend } => {
                let to = match motion {
                    Motion::Left if !extend && !selection.is_empty() => selection.start,
                    Motion::Right if !extend && !selection.is_empty() => selection.end,
                    _ => self.target(*motion, columns),
                };
                self.move_to(to, *extend);
            }
            Edit::SelectAll => self.select(0, self.text().len()),
            Edit::Indent if selection.is_empty() => self.replace(selection, INDENT, true),
            Edit::Indent => self.rewrite_lines(|line| format!("{INDENT}{line}")),
            Edit::Outdent => self.rewrite_lines(|line| line[margin(line).len().min(INDENT.len())..].into()),
            Edit::Comment => self.comment(),
            Edit::Duplicate => {
                let lines = self.selected_lines();
                let copy = format!("\n{}", &self.text()[lines.clone()]);
                self.replace(lines.end..lines.end, &copy, false);
                self.select(selection.start + copy.len(), selection.end + copy.len());
            }
            Edit::DeleteLine => {
                let Range { start, end } = self.selected_lines();
                let whole = if end < self.text().len() { start..end + 1 } else { start.saturating_sub(1)..end };
                self.replace(whole, "", false);
                self.move_to(line_at(self.text(), self.caret()).start, false);
            }
            Edit::Undo => self.undo(),
            Edit::Redo => self.redo(),
        }
    }

    fn insert(&mut self, text: &str) {
        let mut range = self.selection();
        let before = &self.text()[line_at(self.text(), range.start).start..range.start];
        if text == "}" && before.trim().is_empty() && before.ends_with(INDENT) {
            range.start -= INDENT.len();
        }
        // Undo takes typing back a word at a time.
        if text == " " {
            self.select(range.start, range.end);
        }
        self.replace(range, text, text.chars().count() == 1);
    }

    fn newline(&mut self) {
        let selection = self.selection();
        let before = &self.text()[line_at(self.text(), selection.start).start..selection.start];
        let outer = format!("\n{}", margin(before));
        let opens = before.trim_end().ends_with(['{', '[', '(']);
        let inner = format!("{outer}{}", if opens { INDENT } else { "" });
        let closes = opens && self.text()[selection.end..].starts_with(['}', ']', ')']);
        self.replace(selection.clone(), &format!("{inner}{}", if closes { &outer } else { "" }), false);
        self.move_to(selection.start + inner.len(), false);
    }

    fn comment(&mut self) {
        let filled = || self.text()[self.selected_lines()].split('\n').filter(|line| !line.trim().is_empty());
        let commented = filled().all(|line| line.trim_start().starts_with("//"));
        let depth = filled().map(|line| margin(line).len()).min().unwrap_or(0);
        self.rewrite_lines(|line| match line.split_once("//") {
            _ if line.trim().is_empty() => line.into(),
            Some((margin, rest)) if commented => format!("{margin}{}", rest.strip_prefix(' ').unwrap_or(rest)),
            _ => format!("{}// {}", &line[..depth], &line[depth..]),
        });
    }

    /// The lines that the selection touches, without the last line break.
    fn selected_lines(&self) -> Range<usize> {
        let Range { start, end } = self.selection();
        let last = if end > start && self.text()[..end].ends_with('\n') { end - 1 } else { end };
        line_at(self.text(), start).start..line_at(self.text(), last).end
    }

    fn rewrite_lines(&mut self, rewrite: impl Fn(&str) -> String) {
        let (lines, selection) = (self.selected_lines(), self.selection());
        let new = self.text()[lines.clone()].split('\n').map(rewrite).collect::<Vec<_>>().join("\n");
        self.replace(lines.clone(), &new, false);
        let end = lines.start + new.len();
        if selection.is_empty() {
            self.move_to(end.saturating_sub(lines.end - selection.end).max(lines.start), false);
        } else {
            self.select(lines.start, end);
        }
    }

    fn target(&self, motion: Motion, columns: usize) -> usize {
        let (text, caret) = (self.text(), self.caret());
        let (before, after) = text.split_at(caret);
        let line = line_at(text, caret);
        match motion {
            Motion::Left if before.ends_with("\r\n") => caret - 2,
            Motion::Left => text.floor_char_boundary(caret.saturating_sub(1)),
            Motion::Right if after.starts_with("\r\n") => caret + 2,
            Motion::Right => caret + after.chars().next().map_or(0, char::len_utf8),
            Motion::WordLeft => before.trim_end_matches(|c| !is_word(c)).trim_end_matches(is_word).len(),
            Motion::WordRight => {
                text.len() - after.trim_start_matches(|c| !is_word(c)).trim_start_matches(is_word).len()
            }
            Motion::Rows(count) => {
                let rows = Rows::wrap(text, columns);
                let (row, column) = rows.locate(text, caret);
                match row.checked_add_signed(count) {
                    None => 0,
                    Some(row) if row >= rows.len() => text.len(),
                    Some(row) => rows.offset(text, row, column),
                }
            }
            Motion::LineStart => {
                let first = line.start + margin(&text[line.clone()]).len();
                if caret == first { line.start } else { first }
            }
            Motion::LineEnd => line.end,
            Motion::Top => 0,
            Motion::Bottom => text.len(),
        }
    }
}

fn margin(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// Text from a clipboard, as code wants it.
fn plain(text: &str) -> String {
    let mut text = text.replace("\r\n", "\n").replace('\r', "\n").replace('\t', INDENT).replace('\u{a0}', " ");
    text.retain(|c| c == '\n' || !(c.is_control() || c == '\u{feff}'));
    text
}
