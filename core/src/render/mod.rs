//! The renderer: voices, effects, hearing and the mixer.

pub mod hearing;
pub mod voice;
