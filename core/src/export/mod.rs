//! From a score to files: the mix, stems and MIDI. The command and the editor share it.

#![warn(missing_docs)]

mod metre;
mod midi;
mod names;
mod pipeline;
mod protect;
mod render;
mod request;
mod transport;
mod wav;

pub use metre::Metre;
pub use midi::Clip;
pub use protect::{NamedFile, protect, scene_files};
pub use render::{NewFolders, Observer, Rendered};
pub use request::Export;
pub use wav::Bits;
