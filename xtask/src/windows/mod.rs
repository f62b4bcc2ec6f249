//! Building for Windows on another system, and `cargo xtask test-windows`.

pub mod imports;
pub mod test;
pub mod toolchain;
mod wine;

pub const TRIPLE: &str = "x86_64-pc-windows-gnu";
