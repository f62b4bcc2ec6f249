//! Tells a title from a first row with slips in it, which must not be dropped as one.

use super::cells;

/// Words that are meant as cells, even with a letter wrong.
const STAND_INS: [&str; 3] = ["true", "false", "null"];

/// Whether a line above the first good row, which has `width` cells, is a title or the names of columns.
pub fn is_title(line: &str, width: usize) -> bool {
    let words = Vec::from_iter(cells::words(line));
    let is_numeric = |word: &str| cells::is_cell(word) || word.starts_with(|c: char| c.is_ascii_digit());
    let (count, numbers) = (words.len(), words.iter().filter(|word| is_numeric(word)).count());
    let starts_with_word = words.first().is_some_and(|word| !is_numeric(word));
    let starts_with_number = words.first().is_some_and(|word| word.parse::<f32>().is_ok());
    let has_prose = words.iter().any(|word| is_prose(word));
    if count != width {
        let is_short = numbers < width.max(2) && (2 * numbers == count || starts_with_word);
        (2 * numbers < count && (has_prose || !starts_with_number)) || is_short
    } else if numbers == 0 {
        // Columns have different names, so `T F T` is a row.
        let is_mark = |word: &&str| word.chars().count() == 1;
        !(words.iter().all(is_mark) && (1..count).any(|at| words[..at].contains(&words[at])))
    } else {
        has_prose && !starts_with_number && 2 * numbers <= count
    }
}

/// Whether a word is too long to be a mistyped cell. Counting bytes lets one Chinese character be a word.
fn is_prose(word: &str) -> bool {
    let is_stand_in = || STAND_INS.iter().any(|known| strsim::osa_distance(&word.to_lowercase(), known) <= 1);
    word.split(|c: char| !c.is_alphabetic()).any(|letters| letters.len() >= 3)
        && !cells::is_cell(word)
        && !is_stand_in()
}
