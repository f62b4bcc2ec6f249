//! What agents share, and how their bodies move through it. Positions are in cells.

mod body;
mod bounds;
mod canvas;
mod crowd;
mod ground;
mod keyboard;
mod mail;
mod shared;

pub use body::Body;
pub use bounds::fold;
pub use canvas::PAINTED;
pub use crowd::{Crowd, Sighting};
pub use ground::Ground;
pub use keyboard::Keyboard;
pub use mail::Mail;
pub use shared::World;
