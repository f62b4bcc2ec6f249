//! The scene file: what it holds, how it is read, and how it is edited without losing comments.

#![warn(missing_docs)]

mod agents;
mod code;
mod document;
mod file;
pub(crate) mod file_name;
mod held;
mod layout;
mod model;
mod owners;
mod parse;
mod position;
mod reader;
mod room;
mod samples;
mod scale;
mod settings;
mod syntax;
#[cfg(test)]
mod tests;
pub mod text;
mod upgrade;

pub use code::Code;
pub use document::{Document, RemovedAgent, Scalar, Section};
pub(crate) use file::read_capped;
pub use file::{Draft, in_form_of, read, save, save_with};
pub use layout::Layout;
pub use model::*;
pub use parse::{FORMAT, PAINTED_CELLS};
pub use scale::Scale;
pub use settings::Settings;
pub use upgrade::upgrade;
