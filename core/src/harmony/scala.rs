//! Reads Scala's `.scl` files: comments after `!`, a line of description, a count, and that many pitches.

use super::Tuning;
use crate::problem::{Place, Problem};

/// The most pitches of a tuning.
const PITCHES: usize = 4096;

/// The tuning in the text of a Scala file.
pub fn parse_scala(text: &str) -> Result<Tuning, Problem> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    // Some old files end in the DOS mark for the end of a file.
    let is_blank = |character: char| character.is_whitespace() || "\u{feff}\u{200b}\u{1a}".contains(character);
    let lines = text.lines().zip(1..).map(|(line, number)| (line.trim_matches(is_blank), number));
    let lines = Vec::from_iter(lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('!')));
    let refuse = |line: u32, message: String| Problem::new(Place { line, column: 1 }, message);

    // The description can be blank, start with a number, or have been given more lines.
    let counts = lines.iter().enumerate().take(16).filter_map(|(index, (line, _))| Some((index, count(line)?)));
    let is_whole = |(index, count): &(usize, usize)| {
        lines[index + 1..].iter().take_while(|(line, _)| pitch(line).is_some()).count() == *count
    };
    let usual = counts.clone().find(|(index, _)| *index == 1);
    let found = usual.filter(is_whole).or_else(|| counts.clone().find(is_whole)).or(usual).or(counts.clone().next());
    let Some((index, count)) = found else {
        let line = lines.get(1).or(lines.first()).map_or(1, |(_, number)| *number);
        return Err(refuse(line, "this is no Scala scale: the count of pitches should follow the description".into()));
    };
    let (count_line, listed) = (lines[index].1, &lines[index + 1..]);
    if !(1..=PITCHES).contains(&count) {
        return Err(refuse(count_line, format!("a tuning has from 1 to {PITCHES} pitches, not {count}")));
    }
    let pitches = listed.iter().take(count).map(|(line, number)| {
        let wanted = "write cents with a point, as in 701.955, or a ratio above 0, as in 3/2";
        pitch(line).ok_or_else(|| refuse(*number, format!("`{line:.40}` is not a pitch: {wanted}")))
    });
    let pitches = pitches.collect::<Result<Vec<f64>, Problem>>()?;
    let tuning = Tuning::new(&pitches).filter(|_| pitches.len() == count);
    tuning.ok_or_else(|| refuse(count_line, format!("the count is {count}, but {} pitches follow", pitches.len())))
}

fn count(line: &str) -> Option<usize> {
    line.split(|character: char| character.is_whitespace() || character == '!').next()?.parse().ok()
}

/// In semitones. Whatever follows the value is a comment.
fn pitch(line: &str) -> Option<f64> {
    let (first, rest) = leading_number(line);
    let semitones = if first.contains('.') {
        first.parse::<f64>().ok()? / 100.0
    } else {
        let below = rest.trim_start().strip_prefix('/').map(|rest| leading_number(rest.trim_start()).0);
        // Other programs write a step of an equal tuning as `7\12`. To read only its 7 would be silently wrong.
        let steps = rest.strip_prefix('\\').map(|rest| leading_number(rest).0);
        let (above, divisor) = (first.parse::<f64>().ok()?, below.or(steps.clone()).map_or(Ok(1.0), |it| it.parse()));
        let ratio = above / divisor.ok()?;
        12.0 * if steps.is_some() { ratio } else { ratio.log2() }
    };
    (semitones.abs() <= 1200.0).then_some(semitones)
}

/// The number that starts a text, with a decimal comma made a point, and the rest.
fn leading_number(text: &str) -> (String, &str) {
    let end = text.find(|character: char| !character.is_ascii_digit() && !"+-−.,".contains(character));
    let (number, rest) = text.split_at(end.unwrap_or(text.len()));
    (number.trim_end_matches(',').replace(',', ".").replace('−', "-"), rest)
}
