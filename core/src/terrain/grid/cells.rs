//! A grid's line as cells, and a cell as a number.

use std::borrow::Cow;

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    Blanks,
    Mark(char),
}

impl Separator {
    /// The one separator of a file. A comma is a decimal mark wherever something else separates the cells.
    pub fn of(rows: &[&str]) -> Self {
        let has = |mark: char| rows.iter().any(|row| row.contains(mark));
        match [';', '|'].into_iter().find(|mark| has(*mark)) {
            Some(mark) => Self::Mark(mark),
            // Most rows decide, so that a slip in one is reported there.
            None if has(',') && 2 * rows.iter().filter(|row| is_spaced(row)).count() < rows.len() => Self::Mark(','),
            None => Self::Blanks,
        }
    }

    /// Whether an empty cell of a CSV comes after `row`, which is a slice of `text`.
    pub fn follows(self, text: &str, row: &str) -> bool {
        let after = text[offset(text, row) + row.len()..].trim_start_matches(' ');
        matches!(self, Self::Mark(mark @ (',' | ';')) if after.starts_with(mark))
    }

    /// The cells, without their quotes. Each is a slice of `row`, so that its column can be found.
    pub fn split(self, row: &str) -> impl Iterator<Item = &str> {
        let mut quoted = false;
        let pieces = row.split(move |c: char| {
            quoted ^= c == '"';
            !quoted && if let Self::Mark(mark) = self { c == mark } else { c.is_whitespace() }
        });
        let cells = pieces.filter(move |piece| self != Self::Blanks || !piece.is_empty());
        cells.map(|cell| cell.trim_matches(|c: char| c.is_whitespace() || is_quote(c)))
    }
}

/// Whether blanks alone separate any two cells.
fn is_spaced(row: &str) -> bool {
    let words = || row.split_whitespace();
    let is_edge = |c: char| c == ',' || c == '"';
    words().zip(words().skip(1)).any(|(left, right)| {
        (!left.ends_with(is_edge) && !right.starts_with(is_edge)) || (left.ends_with('"') && right.starts_with('"'))
    })
}

fn is_quote(c: char) -> bool {
    matches!(c, '"' | '\'')
}

fn is_filler(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '|' | '\u{1a}' | '\u{feff}')
}

/// Where a slice of `text` starts in it.
pub fn offset(text: &str, slice: &str) -> usize {
    slice.as_ptr().addr() - text.as_ptr().addr()
}

/// The words of a line whose separator is not known.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c| is_filler(c) || is_quote(c)).filter(|word| !word.is_empty())
}

/// A line without its comment, its Markdown, or the empty cells that a spreadsheet pads it with.
pub fn content(line: &str) -> &str {
    let hash = line.match_indices('#').map(|(at, _)| at).find(|at| !is_error_code(&line[*at..]));
    let end = hash.into_iter().chain(line.find("//")).chain(line.find("```")).min().unwrap_or(line.len());
    let mut content = unframed(&line[..end]).trim_end_matches(is_filler);
    while let Some(rest) = content.strip_suffix("\"\"") {
        content = rest.trim_end_matches(is_filler);
    }
    if words(content).next().is_some() { content.trim_start_matches(|c: char| c.is_whitespace()) } else { "" }
}

/// What stands within the bars of a table's row, and nothing of the rule under its heading.
fn unframed(line: &str) -> &str {
    match line.trim().strip_prefix('|').and_then(|rest| rest.strip_suffix('|')) {
        Some(rule) if rule.contains("--") && rule.chars().all(|c| "-:|+ ".contains(c)) => "",
        inside => inside.unwrap_or(line),
    }
}

/// A spreadsheet's failed formula is a bad cell, not the start of a comment.
fn is_error_code(text: &str) -> bool {
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"].iter().any(|code| text.starts_with(code))
}

/// Whether a word was meant as a cell, be it a valid one or not.
pub fn is_cell(word: &str) -> bool {
    value(word).is_some() || is_error_code(word)
}

pub fn value(cell: &str) -> Option<f64> {
    let is_any = |words: [&str; 2]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
    cell.parse().ok().or_else(|| match cell {
        _ if is_any(["true", "yes"]) => Some(1.0),
        _ if is_any(["false", "no"]) => Some(0.0),
        _ => {
            let signed = cell.strip_prefix(['−', '–']).map_or(Cow::from(cell), |rest| format!("-{rest}").into());
            signed.replacen(',', ".", 1).parse().ok()
        }
    })
}

/// Whether `mark` could as well be grouping thousands, as in `1,250`.
pub fn may_be_thousands(cell: &str, mark: char) -> bool {
    let Some((high, low)) = cell.trim_start_matches(['-', '+']).split_once(mark) else { return false };
    (1..=3).contains(&high.len()) && !high.starts_with('0') && low.len() == 3 && low.bytes().all(|b| b.is_ascii_digit())
}
