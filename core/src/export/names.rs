//! The names of stems' files. A folder of them can be copied to any system.

use std::collections::HashSet;

use crate::samples::paths;
use crate::scene::file_name::{is_device, is_forbidden};

/// Most file systems take 255, and a number and `.wav` have to fit too.
const LONGEST_BYTES: usize = 240;

/// A file's name for each agent's. No two are the same file, also where letter case and the form of accents are ignored.
pub(super) fn stem_files(agents: &[&str]) -> Vec<String> {
    let mut names = Vec::from_iter(agents.iter().map(|agent| allowed(agent)));
    // A name that needs no change is not given up for one that was changed into it.
    let mut order = Vec::from_iter(0..names.len());
    order.sort_by_key(|index| names[*index] != agents[*index]);
    let mut taken = HashSet::new();
    let mut take = |name: &str| taken.insert(paths::fold(&name.to_uppercase()));
    order.retain(|index| !take(&names[*index]));
    for index in order {
        let free = (2..).map(|number| format!("{}-{number}", names[index])).find(|name| take(name));
        names[index] = free.unwrap_or_default();
    }
    names.into_iter().map(|name| name + ".wav").collect()
}

fn allowed(agent: &str) -> String {
    let mut name = agent.replace(is_forbidden, "_");
    // A dot in front would hide the file.
    if name.starts_with('.') || is_device(&name) {
        name.insert(0, '_');
    }
    name.truncate(name.floor_char_boundary(LONGEST_BYTES));
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_any_system_takes_is_kept() {
        let names = ["kick", "bass (low) v1.2", "größe", "太鼓", "console", "com10"];
        assert_eq!(stem_files(&names), names.map(|name| format!("{name}.wav")));
    }

    #[test]
    fn no_name_is_a_path_or_a_device() {
        let names = ["../up", "/etc/x", r"C:\x", "..", "a\nb?", "nul", "Com1.x", "LPT² "];
        let files = ["_.._up", "_etc_x", "C__x", "_..", "a_b_", "_nul", "_Com1.x", "_LPT² "];
        assert_eq!(stem_files(&names), files.map(|name| format!("{name}.wav")));
    }

    #[test]
    fn no_two_names_are_one_file() {
        let names = ["a/b", "a_b", "Kick", "kick", "kick-2", "caf\u{e9}", "cafe\u{301}"];
        let files = ["a_b-2", "a_b", "Kick", "kick-3", "kick-2", "caf\u{e9}", "cafe\u{301}-2"];
        assert_eq!(stem_files(&names), files.map(|name| format!("{name}.wav")));
        let long = stem_files(&[&("鼓".repeat(255) + "a"), &("鼓".repeat(255) + "b")]);
        assert!(long[0] != long[1] && long.iter().all(|name| name.len() <= 255));
    }
}
