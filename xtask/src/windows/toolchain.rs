//! The linker and the standard library for Windows.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Result, bail, ensure};

use super::TRIPLE;
use crate::workspace::{self, Workspace};

pub const GCC: &str = "x86_64-w64-mingw32-gcc";
const RUSTFLAGS: &str = "CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS";

/// A program, and the Debian package that has it.
pub type Tool = (&'static str, &'static str);

/// Where the standard library for Windows comes from.
pub enum Toolchain {
    Installed,
    Source(PathBuf),
}

impl Toolchain {
    /// Names all that is missing, of the toolchain and of these other tools, and installs none of it.
    pub fn find(tools: &[Tool]) -> Result<Self> {
        let ask = |what| workspace::output(rustc().args(["--print", what])).map(|path| PathBuf::from(path.trim()));
        let (libraries, source) = (ask("target-libdir")?, ask("sysroot")?.join("lib/rustlib/src/rust/library"));
        let toolchain = if libraries.join("rsbegin.o").exists() {
            Some(Self::Installed)
        } else {
            source.exists().then_some(Self::Source(source))
        };
        let tools = [&[(GCC, "gcc-mingw-w64-x86-64-win32")], tools].concat();
        let absent = Vec::from_iter(tools.into_iter().filter(|(name, _)| program(name).is_none()));
        match toolchain {
            Some(toolchain) if absent.is_empty() => Ok(toolchain),
            _ => bail!(advice(&absent, toolchain.is_some())),
        }
    }

    /// Lets a cargo command build for Windows.
    pub fn equip(&self, workspace: &Workspace, cargo: &mut Command) -> Result<()> {
        let Self::Source(source) = self else { return Ok(()) };
        ensure!(env::var_os("RUSTFLAGS").is_none(), "unset RUSTFLAGS, which would displace the flags for Windows");
        // Every program links these two objects, and cargo does not build them with the rest.
        let startup = workspace.target.join("windows/startup");
        fs::create_dir_all(&startup)?;
        for name in ["rsbegin", "rsend"] {
            let mut rustc = rustc();
            rustc.env("RUSTC_BOOTSTRAP", "1").args(["--emit=obj", "-o"]).arg(startup.join(format!("{name}.o")));
            workspace::run(rustc.arg(source.join(format!("rtstartup/{name}.rs"))))?;
        }
        // The flags are split at spaces. Cargo runs the compiler in the workspace's root.
        let has_space = startup.to_string_lossy().contains(' ');
        let startup = startup.strip_prefix(env::current_dir()?).ok().filter(|_| has_space).unwrap_or(&startup);
        cargo.arg("-Zbuild-std=std,panic_unwind").env("RUSTC_BOOTSTRAP", "1");
        cargo.env(RUSTFLAGS, format!("-Lnative={}", startup.display()));
        Ok(())
    }
}

fn rustc() -> Command {
    let mut rustc = Command::new(env::var_os("RUSTC").as_deref().map_or(Path::new("rustc"), Path::new));
    rustc.args(["--target", TRIPLE]);
    rustc
}

pub fn program(name: &str) -> Option<PathBuf> {
    env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(name)).find(|path| path.is_file())
}

fn advice(absent: &[Tool], has_library: bool) -> String {
    let mut advice = String::from("nothing was built or installed, because this is missing:");
    if !absent.is_empty() {
        let (names, packages): (Vec<_>, Vec<_>) = absent.iter().copied().unzip();
        advice += &format!("\n- {}. On Debian: sudo apt-get install {}", names.join(", "), packages.join(" "));
    }
    if !has_library {
        advice += &format!(
            "\n- Rust's standard library for Windows: rustup target add {TRIPLE}\n  \
             It can also be built from source: rustup component add rust-src, or put a Rust that has its source \
             first on PATH, such as conda-forge's `rust` with `rust-src`"
        );
    }
    advice
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_advice_names_only_what_is_missing_and_how_to_get_it() {
        let tools = advice(&[("Xvfb", "xvfb"), ("unzip", "unzip")], true);
        assert!(tools.ends_with("Xvfb, unzip. On Debian: sudo apt-get install xvfb unzip"), "{tools}");
        let library = advice(&[], false);
        assert!(library.contains("rustup target add x86_64-pc-windows-gnu") && !library.contains("apt-get"));
    }
}
