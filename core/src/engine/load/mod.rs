//! Keeps a live host from freezing: measures the callback, and sheds work when it nears real time.
//!
//! The [`Governor`] decides how much of a score's estimated cost is allowed. `cuts` shares that out, and gives the
//! renderer and the simulation their limits. Neither of those knows the time, so an offline render stays repeatable.

mod cuts;
mod governor;

pub(super) use governor::{Governor, Shed};
