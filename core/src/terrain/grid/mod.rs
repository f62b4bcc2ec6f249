//! Text grids: Mob's format, and the ways in which people and spreadsheets save it.
//!
//! The `csv` crate does not fit: it splits on no runs of blanks, and gives no columns for messages.

mod cells;
mod tabs;
#[cfg(test)]
mod tests;
mod title;

use cells::Separator;

use super::field::Field;
use super::model::Kind;
use crate::limits::TERRAIN_SIDE;
use crate::problem::{Place, Problem, nearest};
use crate::scene::text::excerpt;

const TYPES: [(&str, Kind); 8] = [
    ("bool", Kind::Bool),
    ("boolean", Kind::Bool),
    ("binary", Kind::Bool),
    ("int", Kind::Int),
    ("integer", Kind::Int),
    ("float", Kind::Float),
    ("double", Kind::Float),
    ("real", Kind::Float),
];
/// Lines that may stand above the rows.
const TITLES: usize = 32;
/// With the blank ones and the comments.
const LINES: usize = 16 * TERRAIN_SIDE;
/// Room for a full row of the longest numbers.
const LINE_BYTES: usize = 128 * TERRAIN_SIDE;
const EMPTY: &str = "this cell is empty: write 0";

/// A message, and the slice of the file's text that it is about.
type Fault<'a> = (&'a str, String);

#[derive(Clone, Copy)]
struct Header<'a> {
    line: &'a str,
    width: usize,
    height: usize,
    kind: Option<Kind>,
}

/// Reads an optional `width height type` line, then the rows from the top. Lines end with `\n`.
pub fn parse(text: &str) -> Result<(Field, Kind), Problem> {
    read(text).map_err(|(at, message)| Problem::new(Place::of(text, cells::offset(text, at)), message))
}

/// Says why a grid is narrower than it looks, if it has no header and the last cell of every row is empty.
pub fn dropped_column(text: &str) -> Option<Problem> {
    let lines = lines(text).ok()?;
    let (None, rows @ [first, ..]) = split_head(&lines) else { return None };
    let separator = separator(text, rows);
    rows.iter().all(|row| separator.follows(text, row)).then(|| {
        let width = separator.split(first).count();
        let message =
            format!("the last column is empty, so the grid's width is {width}: write 0 in its cells to keep it");
        Problem::new(Place::of(text, cells::offset(text, first) + first.len()), message)
    })
}

/// A single column shows its separator only after its cells.
fn separator(text: &str, rows: &[&str]) -> Separator {
    let trailing = [',', ';'].map(Separator::Mark).into_iter().find(|mark| mark.follows(text, rows[0]));
    match Separator::of(rows) {
        Separator::Blanks if cells::words(rows[0]).count() == 1 => trailing.unwrap_or(Separator::Blanks),
        found => found,
    }
}

fn read(text: &str) -> Result<(Field, Kind), Fault<'_>> {
    let lines = lines(text)?;
    let (header, rows) = split_head(&lines);
    if let Some(Header { line, width, height, .. }) = header
        && !(width.min(height) > 0 && width.max(height) <= TERRAIN_SIDE)
    {
        return Err((line, format!("a grid is from 1 x 1 to the limit of {TERRAIN_SIDE} x {TERRAIN_SIDE} cells")));
    }
    let Some(first) = rows.first() else {
        return Err((lines.first().unwrap_or(&text), "this file has no rows of numbers".to_owned()));
    };
    if let Some(row) = rows.get(TERRAIN_SIDE) {
        return Err(too_large(row, "rows"));
    }
    let separator =
        if header.is_some_and(|header| header.width == 1) { Separator::Blanks } else { Separator::of(rows) };
    let width = header.map_or_else(|| separator.split(first).count(), |header| header.width);
    if width > TERRAIN_SIDE {
        return Err(too_large(first, "columns"));
    }
    if separator == Separator::Blanks
        && let Some(cell) = tabs::empty_cell(text, rows)
    {
        return Err((cell, EMPTY.to_owned()));
    }
    let declared = header.and_then(|header| header.kind);
    let has = |mark: char| rows.iter().any(|row| row.contains(mark));
    let reader = CellReader { declared, separator, mixed_marks: has('.') && has(',') };
    let mut values = Vec::with_capacity(width * rows.len());
    for (index, row) in rows.iter().enumerate() {
        for cell in separator.split(row).take(width) {
            values.push(reader.read(cell).map_err(|message| (cell, message + type_hint(index, row, cell).as_str()))?);
        }
        let count = separator.split(row).count();
        if count < width && separator.follows(text, row) {
            return Err((&row[row.len()..], EMPTY.to_owned()));
        }
        if count != width {
            let at = separator.split(row).nth(width).unwrap_or(&row[row.len()..]);
            let measure = if header.is_some() { "the header gives a width of" } else { "the first row has" };
            let swapped = header.is_some_and(|header| (header.height, header.width) == (count, rows.len()));
            let cells = if count == 1 { "cell" } else { "cells" };
            let hint = if swapped { ": the header is width, then height" } else { "" };
            return Err((at, format!("this row has {count} {cells}, but {measure} {width}{hint}")));
        }
    }
    if let Some(Header { line, height, .. }) = header.filter(|header| header.height != rows.len()) {
        let message = format!("the header gives a height of {height}, but the grid's is {}", rows.len());
        return Err((rows.get(height).unwrap_or(&line), message));
    }
    let kind = declared.unwrap_or_else(|| narrowest(&values));
    Ok((Field::new(width, rows.len(), values), kind))
}

/// The lines that say something.
fn lines(text: &str) -> Result<Vec<&str>, Fault<'_>> {
    let mut lines = Vec::new();
    for (index, line) in text.split('\n').enumerate() {
        if index == LINES {
            return Err((line, format!("the file has more lines than the limit of {LINES}")));
        }
        if line.len() > LINE_BYTES {
            return Err(too_large(line, "columns"));
        }
        lines.extend(Some(cells::content(line)).filter(|content| !content.is_empty()));
        if lines.len() > TITLES + TERRAIN_SIDE + 1 {
            break;
        }
    }
    Ok(lines)
}

fn too_large<'a>(at: &'a str, what: &str) -> Fault<'a> {
    (at, format!("the grid has more {what} than the limit of {TERRAIN_SIDE}"))
}

/// Passes over titles, and gives the header, if there is one, and the rows.
fn split_head<'a, 'b>(lines: &'b [&'a str]) -> (Option<Header<'a>>, &'b [&'a str]) {
    let is_row = |line: &&str| cells::words(line).all(cells::is_cell);
    let head = lines.iter().take(TITLES).take_while(|line| !is_row(line)).count();
    let typed = lines[..head].iter().enumerate().find_map(|(at, line)| Some((at + 1, header(line)?)));
    let start = typed.map_or(0, |(after, _)| after);
    let width = lines.get(head).map_or(0, |row| cells::words(row).count());
    let rows = &lines[start + lines[start..head].iter().take_while(|line| title::is_title(line, width)).count()..];
    // Two numbers alone are a header only where they cannot be a row.
    let untyped = rows.split_first().and_then(|(first, rest)| {
        let is_pair = Separator::of(rest).split(rest.first()?).count() == 2;
        header(first).filter(|header| !is_pair && header.width > 2 && header.height == rest.len())
    });
    match (typed, untyped) {
        (Some((_, header)), _) => (Some(header), rows),
        (None, Some(header)) => (Some(header), &rows[1..]),
        (None, None) => (None, rows),
    }
}

fn header(line: &str) -> Option<Header<'_>> {
    let side = |word: &str| word.parse::<f64>().ok().filter(|side| side.fract() == 0.0).map(|side| side as usize);
    let (width, height, kind) = match Vec::from_iter(cells::words(line).take(4))[..] {
        [width, height] => (width, height, None),
        [width, height, kind] => {
            (width, height, Some(TYPES.iter().find(|(name, _)| name.eq_ignore_ascii_case(kind))?.1))
        }
        _ => return None,
    };
    Some(Header { line, width: side(width)?, height: side(height)?, kind })
}

/// For a bad cell that stands where a header's type would.
fn type_hint(index: usize, row: &str, cell: &str) -> String {
    if index > 0 || cells::words(row).skip(2).ne([cell]) {
        return String::new();
    }
    match nearest(&excerpt(cell), TYPES.map(|(name, _)| name)) {
        Some(name) => format!(": did you mean the type `{name}`?"),
        None => " (in a header, the type is bool, int or float)".to_owned(),
    }
}

struct CellReader {
    declared: Option<Kind>,
    separator: Separator,
    /// The file has both points and commas, so one of them may group thousands.
    mixed_marks: bool,
}

impl CellReader {
    fn read(&self, cell: &str) -> Result<f32, String> {
        let doubtful = self.mixed_marks || self.declared == Some(Kind::Int);
        let is_grouped = || {
            cells::may_be_thousands(cell, ',')
                || (self.separator == Separator::Mark(';') && cells::may_be_thousands(cell, '.'))
        };
        let fault = match (cells::value(cell).map(|value| value as f32), self.declared) {
            _ if cell.is_empty() => return Err(EMPTY.to_owned()),
            (None, _) if cell.contains(',') && cell.contains('.') => "is not a number: write no thousands separator",
            (None, _) => "is not a number, true or false",
            (Some(value), _) if !value.is_finite() => "is not a finite number",
            _ if doubtful && is_grouped() => {
                "could be thousands or a decimal: write numbers with no thousands separator"
            }
            (Some(value), Some(Kind::Bool)) if !is_bool(value) => "is not 0, 1, true or false, as the type bool asks",
            (Some(value), Some(Kind::Int)) if value.fract() != 0.0 => "is not a whole number, as the type int asks",
            (Some(value), _) => return Ok(value),
        };
        Err(format!("`{}` {fault}", excerpt(cell)))
    }
}

fn is_bool(value: f32) -> bool {
    value == 0.0 || value == 1.0
}

fn narrowest(values: &[f32]) -> Kind {
    match values {
        _ if values.iter().copied().all(is_bool) => Kind::Bool,
        _ if values.iter().all(|value| value.fract() == 0.0) => Kind::Int,
        _ => Kind::Float,
    }
}
