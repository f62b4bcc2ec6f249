//! Finding things in a snippet: lines, words, brackets and numbers.

use std::ops::Range;

use wavefolk_core::problem::Place;

pub fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The line around an offset, without its line break.
pub fn line_at(text: &str, offset: usize) -> Range<usize> {
    text[..offset].rfind('\n').map_or(0, |at| at + 1)..text[offset..].find('\n').map_or(text.len(), |at| offset + at)
}

/// The word around an offset; empty where there is none.
pub fn word_at(text: &str, offset: usize) -> Range<usize> {
    text[..offset].trim_end_matches(is_word).len()..text.len() - text[offset..].trim_start_matches(is_word).len()
}

/// The offset of a place, or the nearest one that exists.
pub fn offset_of(text: &str, place: Place) -> usize {
    let start: usize = text.split_inclusive('\n').take(place.line.saturating_sub(1) as usize).map(str::len).sum();
    let line = line_at(text, start);
    text[start..line.end]
        .char_indices()
        .nth(place.column.saturating_sub(1) as usize)
        .map_or(line.end, |(at, _)| start + at)
}

/// How many bytes two texts share at their start, and how many more at their end.
fn shared(old: &str, new: &str) -> (usize, usize) {
    let head = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
    let ends = old.as_bytes()[head..].iter().rev().zip(new.as_bytes()[head..].iter().rev());
    (head, ends.take_while(|(a, b)| a == b).count())
}

/// The stretch of `new` from its first change to its last.
pub fn difference(old: &str, new: &str) -> Option<Range<usize>> {
    let (head, tail) = shared(old, new);
    (old != new).then_some(head..new.len() - tail)
}

/// Where `bytes` of `old` stand in `new`, unless they lie in the stretch that differs.
pub fn carry(old: &str, new: &str, bytes: Range<usize>) -> Option<Range<usize>> {
    let (head, tail) = shared(old, new);
    let moved = if bytes.end <= head {
        bytes
    } else if bytes.start >= old.len() - tail {
        bytes.start + new.len() - old.len()..bytes.end + new.len() - old.len()
    } else {
        return None;
    };
    new.get(moved.clone()).map(|_| moved)
}

/// The brackets of a text, by their offsets.
#[derive(Default)]
pub struct Brackets {
    /// In the order in which they close, so an inner pair comes before the one round it.
    pairs: Vec<[usize; 2]>,
    /// Those with no partner, in order.
    pub lone: Vec<usize>,
}

impl Brackets {
    /// `is_code` is false within strings and comments.
    pub fn of(text: &str, is_code: impl Fn(usize) -> bool) -> Self {
        let (mut open, mut found) = (Vec::<(usize, &str)>::new(), Self::default());
        for (at, bracket) in text.match_indices(['(', ')', '[', ']', '{', '}']).filter(|(at, _)| is_code(*at)) {
            let opener = match bracket {
                ")" => "(",
                "]" => "[",
                "}" => "{",
                _ => {
                    open.push((at, bracket));
                    continue;
                }
            };
            // A brace also ends what was left open within it, so one slip does not mark all that is round it.
            let reach = if opener == "{" { 0 } else { open.len().saturating_sub(1) };
            match open[reach..].iter().rposition(|(_, bracket)| *bracket == opener) {
                Some(index) => {
                    found.pairs.push([open[reach + index].0, at]);
                    found.lone.extend(open.drain(reach + index..).skip(1).map(|(at, _)| at));
                }
                None => found.lone.push(at),
            }
        }
        found.lone.extend(open.into_iter().map(|(at, _)| at));
        found.lone.sort_unstable();
        found
    }

    /// The bracket before the caret and its partner, or else the one after it.
    pub fn beside(&self, caret: usize) -> Option<[usize; 2]> {
        let with = |at: usize| self.pairs.iter().copied().find(|pair| pair.contains(&at));
        caret.checked_sub(1).and_then(with).or_else(|| with(caret))
    }

    /// Where the caret goes to be just after the other bracket. Beside none, it goes to the opening one round it.
    pub fn other(&self, caret: usize) -> Option<usize> {
        let round = || self.pairs.iter().find(|[start, end]| (*start..*end).contains(&caret)).map(|[start, _]| *start);
        let partner = |[start, end]: [usize; 2]| if (start..=start + 1).contains(&caret) { end } else { start };
        self.beside(caret).map(partner).or_else(round).map(|at| at + 1)
    }
}

/// The name of the innermost call that the caret is in, and how many of its arguments come before the caret.
pub fn call_at(text: &str, caret: usize, is_code: impl Fn(usize) -> bool) -> Option<(Range<usize>, usize)> {
    let (mut depth, mut commas) = (0, 0);
    for (at, mark) in text[..caret].rmatch_indices(['(', ')', '[', ']', '{', ';', ',']).filter(|(at, _)| is_code(*at)) {
        match mark {
            "{" | ";" => break,
            ")" | "]" => depth += 1,
            "," => commas += usize::from(depth == 0),
            _ if depth > 0 => depth -= 1,
            "(" if text[..at].ends_with(is_word) => return Some((word_at(text, at), commas)),
            _ => commas = 0,
        }
    }
    None
}

/// A decimal literal that can be dragged.
#[derive(Clone, Debug, PartialEq)]
pub struct Number {
    /// The literal, with a minus sign in front unless that sign is a subtraction.
    pub bytes: Range<usize>,
    value: f64,
    decimals: usize,
    /// A divisor stays positive, and a number that follows an operator sign does not go below zero.
    floor: Option<f64>,
}

impl Number {
    /// `digits` is a number token. Hexadecimal and exponent forms give nothing.
    pub fn new(text: &str, digits: Range<usize>) -> Option<Self> {
        let literal = text[digits.clone()].trim_start_matches('-');
        if !literal.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
            return None;
        }
        let mut start = digits.end - literal.len();
        let ends_in_value = |text: &str| text.trim_end().ends_with(|c| is_word(c) || c == ')' || c == ']');
        if text[..start].strip_suffix('-').is_some_and(|before| !ends_in_value(before)) {
            start -= 1;
        }
        let decimals = literal.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let value: f64 = text[start..digits.end].parse().ok()?;
        let floor = match text[..start].trim_end().chars().next_back() {
            Some('/' | '%') if value > 0.0 => Some(0.1f64.powi(decimals as i32)),
            Some('-' | '+') if value >= 0.0 => Some(0.0),
            _ => None,
        };
        Some(Self { bytes: start..digits.end, value, decimals, floor })
    }

    /// The literal after so many steps of its last digit; whole numbers from 200 up move in larger steps.
    pub fn nudged(&self, steps: i32) -> String {
        let step = match self.decimals {
            0 => 10f64.powf((self.value.abs() / 20.0).log10().floor().max(0.0)),
            decimals => 0.1f64.powi(decimals as i32),
        };
        let value = (self.value + f64::from(steps) * step).max(self.floor.unwrap_or(f64::MIN));
        format!("{:.*}", self.decimals, if value.abs() < step * 1e-3 { 0.0 } else { value })
    }
}
