//! A snippet, and the way back from a place in it to the scene file.

use crate::problem::Place;

/// A snippet, and where it stands in the scene file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Code {
    /// As the user wrote it, with TOML's escapes undone.
    pub text: String,
    /// Offsets in `text` with their places in the file. From one to the next, the file holds the text as it is.
    anchors: Vec<(usize, Place)>,
}

impl Code {
    /// A snippet that stands in no file.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), anchors: Vec::new() }
    }

    /// `raw` is the valid TOML string, with its quotes, that stands at `place` and means `text`.
    pub(super) fn quoted(text: &str, raw: &str, place: Place) -> Self {
        let multiline = raw.starts_with("'''") || raw.starts_with("\"\"\"");
        let opening = if multiline { 3 + usize::from(raw[3..].starts_with('\n')) } else { 1 };
        let (quotes, mut rest) = raw.split_at(opening);
        let (mut offset, mut place) = (0, advance(place, quotes));
        let mut anchors = vec![(offset, place)];
        while raw.starts_with('"')
            && let Some(plain) = rest.find('\\')
        {
            offset += plain;
            let escape = &rest[plain + 1..];
            let (length, gives_a_character) = match escape.as_bytes()[0] {
                b'x' => (3, true),
                b'u' => (5, true),
                b'U' => (9, true),
                // A backslash that ends a line swallows the blanks after it.
                b' ' | b'\t' | b'\n' => (escape.len() - escape.trim_start_matches([' ', '\t', '\n']).len(), false),
                _ => (1, true),
            };
            if gives_a_character {
                offset = text.ceil_char_boundary(offset + 1);
            }
            let (passed, after) = rest.split_at(plain + 1 + length);
            (place, rest) = (advance(place, passed), after);
            anchors.push((offset, place));
        }
        Self { text: text.to_owned(), anchors }
    }

    /// Where a place within the snippet is in the scene file.
    pub fn locate(&self, within: Place) -> Place {
        let offset = self.offset(within);
        match self.anchors.iter().rfind(|(start, _)| *start <= offset) {
            Some(&(start, place)) => advance(place, self.text.get(start..offset).unwrap_or_default()),
            None => within,
        }
    }

    /// A place past the end of its line, or of the snippet, counts as that end.
    fn offset(&self, within: Place) -> usize {
        let lines_before = within.line.saturating_sub(1) as usize;
        let start: usize = self.text.split_inclusive('\n').take(lines_before).map(str::len).sum();
        let line = self.text[start..].chars().take_while(|c| *c != '\n');
        start + line.take(within.column.saturating_sub(1) as usize).map(char::len_utf8).sum::<usize>()
    }
}

/// The place just after `text`, which starts at `from`.
fn advance(from: Place, text: &str) -> Place {
    let end = Place::of(text, text.len());
    let column = if end.line == 1 { from.column + end.column - 1 } else { end.column };
    Place { line: from.line + end.line - 1, column }
}
