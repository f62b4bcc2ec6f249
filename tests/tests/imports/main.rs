//! Imports point one way: down the list of folders, and never in a circle of files.
//!
//! An import is any `use` or path outside test code. It leads to the file that defines the item, through any number of
//! re-exports. A method call names no path, so it does not count.

mod graph;
mod modules;

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs};

use graph::Graph;

/// A folder may import only from those after it. Those that are not listed come last, in any order.
const CORE_ORDER: &[&str] =
    &["export", "bounce", "engine", "compile", "builtins", "render", "sim", "protocol", "plan", "sound"];
/// Imports that the order allows and the design does not: the renderer gets commands, and never runs a snippet.
const CORE_FORBIDDEN: &[(&str, &str)] = &[("render", "sim"), ("render", "script")];
const PLUGIN_ORDER: &[&str] = &["host", "editor", "osc", "project", "audio", "params"];

/// `root` is a crate's first file, within `folder` of the workspace.
fn imports(folder: &str, root: &str) -> Graph {
    let folder = Path::new(&env::var_os("CARGO_MANIFEST_DIR").unwrap()).join("..").join(folder);
    modules::imports(root, &|file| fs::read_to_string(folder.join(file)).ok())
}

fn planted(files: &[(&str, &str)]) -> Graph {
    let files = BTreeMap::from_iter(files.iter().copied());
    modules::imports("lib.rs", &|file| files.get(file).map(|text| text.to_string()))
}

#[track_caller]
fn assert_none(faults: Vec<String>) {
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n"));
}

#[test]
fn the_cores_folders_import_only_downwards_and_the_renderer_runs_no_snippet() {
    let core = imports("core/src", "lib.rs");
    assert!(core.joins("engine", "sim") && core.joins("engine", "render"), "the reader has missed imports");
    assert_none(core.against(CORE_ORDER, CORE_FORBIDDEN));
}

#[test]
fn the_plugins_folders_import_only_downwards() {
    let plugin = imports("plugin/src", "lib.rs");
    assert!(plugin.joins("host", "project") && plugin.joins("project", "audio"), "the reader has missed imports");
    assert_none(plugin.against(PLUGIN_ORDER, &[]));
}

#[test]
fn no_files_of_the_core_form_a_circle() {
    assert_none(imports("core/src", "lib.rs").circles());
}

#[test]
fn no_files_of_the_plugin_or_the_command_form_a_circle() {
    assert_none(imports("plugin/src", "lib.rs").circles());
    assert_none(imports("plugin/src/command", "main.rs").circles());
}

#[test]
fn a_planted_circle_is_found_through_a_re_export_a_glob_a_macro_and_a_bare_path() {
    let graph = planted(&[
        ("lib.rs", "mod a; mod b; mod c; mod d;"),
        ("a/mod.rs", "mod inner; pub use inner::Thing as Renamed;"),
        ("a/inner.rs", "use crate::b::*; pub struct Thing(Other);"),
        ("b.rs", "pub struct Other; fn f() { assert!(crate::c::holds()); }"),
        ("c.rs", "pub fn holds() -> bool { super::d::make().is_some() }"),
        ("d.rs", "use crate::a::{self}; pub fn make() -> Option<a::Renamed> { None }"),
    ]);
    assert_eq!(graph.circles(), ["a/inner.rs (Other) -> b.rs (holds) -> c.rs (make) -> d.rs (Thing) -> a/inner.rs"]);
}

#[test]
fn neither_a_re_export_nor_test_code_closes_a_circle() {
    let graph = planted(&[
        ("lib.rs", "mod a; mod b; pub use a::Part; pub struct Whole(b::Leaf);"),
        ("a.rs", "use crate::Whole; pub struct Part(Whole);"),
        ("b.rs", "pub struct Leaf; #[cfg(test)] mod tests { use crate::Part; }"),
    ]);
    assert_none(graph.circles());
}

#[test]
fn a_planted_import_that_points_up_or_is_forbidden_is_found() {
    let graph = planted(&[
        ("lib.rs", "mod render; mod sim; mod script;"),
        ("render.rs", "pub struct Mixer(crate::script::Program);"),
        ("sim.rs", "use crate::render::Mixer; use crate::script::Program;"),
        ("script.rs", "pub struct Program;"),
    ]);
    assert_eq!(
        graph.against(CORE_ORDER, CORE_FORBIDDEN),
        ["render.rs imports Program from script.rs", "sim.rs imports Mixer from render.rs"]
    );
}
