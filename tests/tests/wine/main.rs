//! What only `cargo xtask test-windows` can run, since it needs Linux beside Windows.
#![cfg(windows)]

mod editor;
mod linux;
