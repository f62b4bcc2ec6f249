//! Names in `mem` and `world` that are read and never written, which are most often misspelt.

use std::collections::BTreeSet;

use super::findings::Findings;
use crate::problem::nearest;
use crate::script::Program;
use crate::sim::TickContext;

/// The names that some programs write, in `world` or else in `mem`.
pub fn written<'a>(programs: impl Iterator<Item = &'a Program<TickContext>>, shared: bool) -> BTreeSet<&'a str> {
    let writes = programs.flat_map(Program::accesses).filter(|access| access.writes && access.is_shared == shared);
    writes.map(|access| access.name.as_str()).collect()
}

/// `shared` holds the names that any snippet writes in `world`.
pub fn check(program: &Program<TickContext>, shared: &BTreeSet<&str>, findings: &mut Findings) {
    let kept = written([program].into_iter(), false);
    let mut told = BTreeSet::new();
    for access in program.accesses() {
        let (store, known, otherwise) = match access.is_shared {
            true => ("world", shared, "it is 0 unless OSC sets it"),
            false => ("mem", &kept, "it is 0 unless earlier code set it"),
        };
        let name = access.name.as_str();
        if known.contains(name) || !told.insert((store, name)) || findings.is_full() {
            continue;
        }
        let hint = match nearest(name, known.iter().copied()) {
            Some(meant) => format!("did you mean `{store}.{meant}`?"),
            None => otherwise.to_owned(),
        };
        findings.at(access.in_prelude, access.place, format!("`{store}.{name}` is read and never written: {hint}"));
    }
}
