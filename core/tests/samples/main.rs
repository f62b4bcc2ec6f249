//! The user's own samples, from the bytes of a file to the sound of a scene.

mod formats;
mod fuzz;
mod headers;
mod library;
mod rig;
mod systems;
mod travel;
