mod document;
mod file;
mod held;
mod parse;
mod properties;
mod room;
mod scale;

use super::Scene;
use crate::problem::Place;

/// A scene with every table, and comments in each position.
const FULL: &str = r#"# A piece for two.
format = 1
name = "Café"   # with an accent
seed = 7
scale = "minor D"
macros = [0.5, 1]

[world]
width = 20   # cells
height = 10
edges = "bounce"

[terrain]
# Rolling hills.
code = "sin(x)"
walls = true

[law]
kind = "prism"
speed = 50

[listener]
x = 3
layout = "quad"

# The low end.
[[agent]]
name = "bass"
volume = -6
code = '''
x = 1;
synth("saw");
'''

[[agent]]
name = "lead"
count = 3
code = "synth(\"sine\");"

[[agent]]
name = "hats"
code = 'broken('
"#;

fn scene(text: &str) -> Scene {
    Scene::parse(text).unwrap_or_else(|problems| panic!("{problems:?} in\n{text}"))
}

fn place(line: u32, column: u32) -> Place {
    Place { line, column }
}

fn slots(scene: &Scene) -> Vec<(&str, usize)> {
    scene.agents.iter().map(|agent| (agent.name.as_str(), agent.slot + 1)).collect()
}
