//! Tells a spreadsheet's empty cells from tabs that only line cells up.

use super::cells;

/// The tab widths that editors start with.
const STOPS: [usize; 2] = [8, 4];

/// The first empty cell of `rows`, which are slices of `text`, if they are a table with one tab between cells.
pub fn empty_cell<'a>(text: &'a str, rows: &[&'a str]) -> Option<&'a str> {
    let lines = Vec::from_iter(rows.iter().map(|row| padded(text, row)));
    let fields = |line: &'a str| line.split('\t').map(|field| field.trim_matches(' '));
    // A spreadsheet writes as many tabs on each line, though an editor may have trimmed the last ones.
    let is_table = are_equal(lines.iter().map(|line| fields(line).count()))
        || are_equal(lines.iter().map(|line| fields(line.trim_end()).count()));
    if !is_table {
        return None;
    }
    let mut filled = Vec::new();
    for (column, field) in lines.iter().flat_map(|line| fields(line).enumerate()) {
        if field.contains(' ') {
            return None;
        }
        filled.resize(filled.len().max(column + 1), false);
        filled[column] |= !field.is_empty();
    }
    // A column that is empty all the way down is a margin.
    let mut all = lines.iter().flat_map(|line| fields(line).zip(&filled));
    let (empty, _) = all.find(|(field, filled)| field.is_empty() && **filled)?;
    let is_aligned = |stop| are_equal(lines.iter().map(|line| columns(line, stop)));
    (!STOPS.into_iter().any(is_aligned)).then_some(empty)
}

/// A row with the blanks round it.
fn padded<'a>(text: &'a str, row: &str) -> &'a str {
    let (start, blanks) = (cells::offset(text, row), [' ', '\t']);
    let after = text[start + row.len()..].trim_start_matches(blanks);
    &text[text[..start].trim_end_matches(blanks).len()..text.len() - after.len()]
}

/// Where an editor shows each cell of a line.
fn columns(line: &str, stop: usize) -> Vec<usize> {
    let (mut columns, mut column) = (Vec::new(), 0);
    for field in line.split('\t') {
        columns.extend((!field.trim().is_empty()).then_some(column));
        column = (column + field.chars().count() + 1).next_multiple_of(stop);
    }
    columns
}

fn are_equal<T: PartialEq>(mut values: impl Iterator<Item = T>) -> bool {
    values.next().is_none_or(|first| values.all(|value| value == first))
}
