//! How a receiver shares out what arrives from a direction among its channels.

pub mod bearing;
pub mod compass;
mod speakers;
