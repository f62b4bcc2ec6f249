//! Scenes that several tests play.

use std::fs;

use crate::built::fixture;

/// Agents at the listener's feet with no travel time, each given as its name and code.
pub fn flat(agents: &[(&str, &str)]) -> String {
    let agents: String =
        agents.iter().map(|(name, code)| format!("[[agent]]\nname = \"{name}\"\ncode = '''\n{code}\n'''\n")).collect();
    format!("format = 1\n[law]\nkind = \"flat\"\n{agents}")
}

pub fn tone(hertz: f64) -> String {
    format!(r#"synth("sine").freq({hertz}).gain(0.3);"#)
}

/// Moving agents in air, with chance, copies, macros and faders.
pub fn busy() -> String {
    fs::read_to_string(fixture("scene-1.toml")).unwrap()
}
