//! The samples terrain: a folder of sounds, laid out by timbre.

mod arrange;
mod bands;
mod builtin;
mod cache;
mod decode;
mod folder;
mod layout;
mod load;
mod onsets;
mod place;
#[cfg(test)]
mod tests;
mod timbre;
mod workers;

pub use bands::Analyser;
pub use builtin::BUILTIN;
pub(super) use builtin::builtin;
pub use decode::decode;
pub(super) use folder::files;
pub(super) use layout::Layout;
pub(super) use load::load;
pub use timbre::{DIMENSIONS, Timbre, Vector, points, squared_distance};
