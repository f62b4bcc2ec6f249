//! What is wrong with a scene, and where.

#![warn(missing_docs)]

use std::fmt;
use std::path::PathBuf;

/// A line and a column, both from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    /// From 1.
    pub line: u32,
    /// From 1, in characters.
    pub column: u32,
}

impl Place {
    /// The first character.
    pub const START: Self = Self { line: 1, column: 1 };

    /// The place of a byte offset in `text`.
    #[doc(hidden)]
    pub fn of(text: &str, offset: usize) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        Self { line: before.matches('\n').count() as u32 + 1, column: before[line_start..].chars().count() as u32 + 1 }
    }
}

impl Default for Place {
    fn default() -> Self {
        Self::START
    }
}

/// Whose snippet a piece of code is.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Owner {
    /// The code that all snippets share.
    Prelude,
    /// The listener's.
    Listener,
    /// The terrain's formula or heap.
    Terrain,
    /// That of the agent with this name.
    Agent(String),
}

/// An error or a warning about a scene. It displays as `line:column: message`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// What is wrong, in words.
    pub message: String,
    /// The file at fault where that is not the scene, such as a grid.
    pub file: Option<PathBuf>,
    /// The place in that file, or in the scene.
    pub place: Place,
    /// For a problem in code: whose it is, and the place within that snippet.
    #[doc(hidden)]
    pub snippet: Option<(Owner, Place)>,
}

impl Problem {
    /// At a place in the scene file.
    #[doc(hidden)]
    pub fn new(place: Place, message: impl Into<String>) -> Self {
        Self { message: message.into(), file: None, place, snippet: None }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {}", self.place.line, self.place.column, self.message)
    }
}

impl std::error::Error for Problem {}

/// The known name that `typo` most likely meant, if any is close.
pub fn nearest<'a>(typo: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // The distance takes time in the square of the length, and nobody types a name this long.
    if typo.len() > 100 {
        return None;
    }
    let typo = typo.to_lowercase();
    let reach = typo.chars().count().div_ceil(3).clamp(1, 4);
    known
        .into_iter()
        .filter(|name| name.len().abs_diff(typo.len()) <= 4 * reach)
        .map(|name| (strsim::osa_distance(&typo, &name.to_lowercase()), name))
        .filter(|(distance, _)| *distance <= reach)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, name)| name)
}
