//! Moves a scene's text to the newest format.

use super::{FORMAT, Scene, syntax};
use crate::problem::Problem;

/// The text with the newest format's number and no other change, or none if it has that number already. A newer format
/// is the same file with better defaults, so comments, layout and line endings all stay.
pub fn upgrade(text: &str) -> Result<Option<String>, Vec<Problem>> {
    if Scene::parse(text)?.settings.is_newest() {
        return Ok(None);
    }
    let tree = syntax::parse(text).map_err(|problem| vec![problem])?;
    let Some(span) = tree.get("format").and_then(|format| format.span()) else { return Ok(None) };
    // The tree's text has had its line endings and invisible marks cleaned, so its offsets are not the file's.
    let number = &tree.raw()[span.clone()];
    let earlier = tree.raw()[..span.start].matches(number).count();
    let replace = |(at, _): (usize, &str)| format!("{}{FORMAT}{}", &text[..at], &text[at + number.len()..]);
    Ok(text.match_indices(number).nth(earlier).map(replace))
}
