//! From what a snippet says about its voice to hits with plain numbers. Rings advance as in Mercury (Hoogland, 2019),
//! and patterns are read at each hit's place in the song, as in Tidal.

#![warn(missing_docs)]

mod counter;
mod hit;
mod key;
mod lights;
mod part;
mod setting;
mod settings;
mod sound;
mod steps;

pub use hit::Hit;
pub use key::Key;
pub use part::{Action, Part};
pub use setting::{Naming, Pitching, Setting, drum_code};
pub use settings::VoiceSettings;
pub use sound::Surroundings;
