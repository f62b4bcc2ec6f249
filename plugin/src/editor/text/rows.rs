//! Long lines wrapped on a grid of characters.

use std::ops::{Deref, Range};

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub bytes: Range<usize>,
    /// From 0.
    pub line: usize,
    /// The blank columns before a row that continues a line; 0 for a line's first row.
    pub hang: usize,
}

/// Never empty.
pub struct Rows(Vec<Row>);

impl Rows {
    pub fn wrap(text: &str, columns: usize) -> Self {
        let columns = columns.max(8);
        let mut rows = Vec::new();
        let mut start = 0;
        for (line, content) in text.split('\n').enumerate() {
            let end = start + content.len();
            let later_hang = (content.len() - content.trim_start_matches(' ').len() + 4).min(columns / 2);
            let mut hang = 0;
            while let Some(length) = break_in(&text[start..end], columns - hang) {
                rows.push(Row { bytes: start..start + length, line, hang });
                start += length;
                hang = later_hang;
            }
            rows.push(Row { bytes: start..end, line, hang });
            start = end + 1;
        }
        Self(rows)
    }

    /// The row and the column of an offset.
    pub fn locate(&self, text: &str, offset: usize) -> (usize, usize) {
        let row = self.partition_point(|row| row.bytes.start <= offset) - 1;
        (row, self.column(text, row, offset))
    }

    /// The offset nearest to a column of a row.
    pub fn offset(&self, text: &str, row: usize, column: usize) -> usize {
        let Row { bytes, hang, line } = &self[row];
        // The end of a wrapped row is the start of the next, where the caret would be drawn.
        let wraps = self.get(row + 1).is_some_and(|next| next.line == *line);
        let last = if wraps { text.floor_char_boundary(bytes.end - 1) } else { bytes.end };
        text[bytes.clone()].char_indices().nth(column.saturating_sub(*hang)).map_or(last, |(at, _)| bytes.start + at)
    }

    /// The columns that `bytes` cover in each row that they touch.
    pub fn spans<'a>(&'a self, text: &'a str, bytes: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> + 'a {
        let (first, _) = self.locate(text, bytes.start);
        (first..self.len())
            .take_while(move |&row| row == first || self[row].bytes.start < bytes.end)
            .map(move |row| (row, self.column(text, row, bytes.start)..self.column(text, row, bytes.end)))
    }

    fn column(&self, text: &str, row: usize, offset: usize) -> usize {
        let Row { bytes, hang, .. } = &self[row];
        hang + text[bytes.start..text.floor_char_boundary(offset.clamp(bytes.start, bytes.end))].chars().count()
    }
}

impl Deref for Rows {
    type Target = [Row];

    fn deref(&self) -> &[Row] {
        &self.0
    }
}

/// Where to break a line that is wider than `room`: best between chained calls, else after a space.
fn break_in(line: &str, room: usize) -> Option<usize> {
    let (limit, next) = line.char_indices().nth(room)?;
    let chain = line[..limit + next.len_utf8()].rfind(").").map(|at| at + 1);
    let space = line[..limit].rfind(' ').map(|at| at + 1);
    Some([chain, space].into_iter().flatten().find(|&at| at > limit / 3).unwrap_or(limit))
}
