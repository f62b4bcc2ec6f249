//! Prints `docs/reference.md`, for `cargo xtask docs`.

fn main() {
    print!("{}", wavefolk_core::builtins::reference());
}
