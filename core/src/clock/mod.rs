//! Musical time.

mod transport;

pub use transport::Transport;
