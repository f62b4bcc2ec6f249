//! What is given away must need no DLL that Windows lacks.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use goblin::pe::PE;

/// How the names of MinGW's and Visual C++'s runtime libraries begin.
const RUNTIMES: [&str; 4] = ["lib", "std-", "vcruntime", "msvcp"];

pub fn check(program: &Path) -> Result<()> {
    let name = program.display();
    let bytes = fs::read(program).with_context(|| format!("cannot read {name}"))?;
    let imports = PE::parse(&bytes).with_context(|| format!("{name} is not for Windows"))?.libraries;
    let runtimes = Vec::from_iter(imports.into_iter().filter(|library| is_runtime(library)));
    ensure!(runtimes.is_empty(), "{name} needs {}, which Windows does not come with", runtimes.join(" and "));
    Ok(())
}

fn is_runtime(library: &str) -> bool {
    RUNTIMES.iter().any(|start| library.to_lowercase().starts_with(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_compilers_runtime_is_told_from_the_systems_libraries() {
        let runtimes = ["libgcc_s_seh-1.dll", "libwinpthread-1.dll", "VCRUNTIME140.dll"];
        let system = ["KERNEL32.dll", "msvcrt.dll", "api-ms-win-core-synch-l1-2-0.dll"];
        assert_eq!((runtimes.map(is_runtime), system.map(is_runtime)), ([true; 3], [false; 3]));
    }
}
