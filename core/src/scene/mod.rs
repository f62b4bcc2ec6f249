//! The scene file: what it holds, how it is read, and how it is edited without losing comments.

mod model;

pub use model::*;
