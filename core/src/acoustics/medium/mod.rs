//! What sound travels through: the laws, their bands, and the shadows of walls.

mod air;
mod flat;
pub mod iso;
pub mod law;
mod prism;
pub mod properties;
pub mod shadow;
pub mod split;
