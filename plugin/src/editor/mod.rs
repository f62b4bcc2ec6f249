//! The plugin's window: a view of a [`Project`](crate::project::Project).
//!
//! It holds nothing that a user could lose. Code goes to the project as it is typed, and the layout as it changes.

mod app;
mod bars;
mod code;
mod dropped;
mod forecaster;
mod keyboard;
mod live;
mod load;
mod macros;
mod mixer;
mod notices;
mod pace;
mod pages;
mod paths;
mod session;
mod silence;
mod stage;
#[cfg(test)]
mod tests;
mod text;
mod theme;
mod timeline;
mod variables;
mod widgets;
mod window;
mod world;

pub use app::App;
pub use window::Window;
