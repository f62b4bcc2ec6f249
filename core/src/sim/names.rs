//! The names that a scene's snippets make up.

use crate::betablocker::Program;

/// Each list is in the order of the numbers that the compiler gave.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// Of `world.NAME`.
    pub shared: Vec<String>,
    /// Of `send` and `received`.
    pub messages: Vec<String>,
    /// The texts of `.program` and `.prose`, assembled.
    pub programs: Vec<Program>,
    /// The scene's `tuning`.
    pub tuning: Option<std::sync::Arc<crate::harmony::Tuning>>,
    /// The scene's `[samples]`.
    pub library: std::sync::Arc<crate::samples::Library>,
    /// The takes that the snippets record or play.
    pub takes: Vec<String>,
    /// The number of each of those.
    pub take_numbers: Vec<usize>,
    /// The names that the text of the snippets gives to `.record`.
    pub recorded: Vec<String>,
    /// Where the project keeps its takes.
    pub kept_takes: crate::samples::Takes,
}
