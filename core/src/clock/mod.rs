//! Musical time: following the host, and finding the frame of each step and tick.

#![warn(missing_docs)]

mod bars;
mod frame;
mod grid;
mod ticker;
mod timeline;
mod transport;

pub use bars::{BarMap, BarPosition};
pub use frame::{BEATS_PER_WHOLE, frame_of};
pub use grid::{Cursor, Grid, Step, Steps};
pub use ticker::{Cadence, Moment, Ticker, snap};
pub use timeline::{Change, Clock, Following, GRACE};
pub use transport::Transport;
