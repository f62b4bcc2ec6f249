//! What agents share, and how their bodies move through it. Positions are in cells.

mod body;
mod bounds;
mod canvas;
mod channels;
mod collisions;
mod crowd;
mod foresight;
mod ground;
mod keyboard;
mod mail;
mod shared;
mod solid;

pub use body::{Body, Build};
pub use bounds::{fold, fold_height};
pub use canvas::PAINTED;
pub use collisions::Collisions;
pub use crowd::{Crowd, Sighting};
pub use foresight::{Forecast, Foresight};
pub use ground::Ground;
pub use keyboard::{Finger, KeyRules, Keyboard, KeysView};
pub use mail::Mail;
pub use shared::World;
pub use solid::{Flight, Solids};
