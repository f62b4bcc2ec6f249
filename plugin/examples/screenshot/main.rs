//! Takes a picture of the editor with no display: `cargo run --example screenshot -- --help`.

mod canvas;
#[path = "../headless/mod.rs"]
mod headless;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use egui::{Event, FullOutput, Modifiers, PointerButton, Pos2, pos2, vec2};
use wavefolk::project::Project;
use wavefolk_core::presets;

use canvas::Canvas;
use headless::{CONTROL_ENTER, FRAME, Headless};

/// Takes a picture of the editor as it plays a scene
#[derive(Parser)]
struct Options {
    /// A preset's name, or a scene file
    scene: String,
    /// What to do first, in order: the label of something to click, `type:TEXT`, or `run`
    steps: Vec<String>,
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    #[arg(long, default_value_t = 1120.0)]
    width: f32,
    #[arg(long, default_value_t = 720.0)]
    height: f32,
    /// Pixels in a point
    #[arg(long, default_value_t = 1.0)]
    scale: f32,
    /// How long the scene plays before the steps
    #[arg(long, default_value_t = 4.0)]
    seconds: f64,
}

fn main() -> Result<()> {
    let options = Options::parse();
    let project = Project::new();
    match presets::find(&options.scene) {
        Some(preset) if preset == presets::DEFAULT => {}
        Some(preset) => project.load_preset(preset),
        None => project.open(Path::new(&options.scene)),
    }
    let size = vec2(options.width, options.height);
    let (mut editor, mut canvas) = (Headless::new(project.clone(), size, options.scale), Canvas::default());
    ensure!(project.notices().is_empty(), "{}", project.notices().join("\n"));
    editor.context.enable_accesskit();
    // Gives the events to the first of so many frames, and keeps the last.
    let mut step = |mut events: Vec<Event>, frames: usize| {
        let frames = (0..frames.max(1)).map(|_| {
            project.settle();
            editor.play(FRAME);
            project.poll();
            let (triangles, mut output) = editor.draw(std::mem::take(&mut events));
            canvas.update(&mut output.textures_delta);
            (triangles, output)
        });
        frames.reduce(|_, later| later).expect("there is a frame")
    };

    let mut frame = step(Vec::new(), (options.seconds * 60.0) as usize);
    for action in &options.steps {
        let events = match action.strip_prefix("type:") {
            Some(text) => text.chars().map(|character| Event::Text(character.into())).collect(),
            None if action == "run" => vec![CONTROL_ENTER],
            None => click(find(&frame.1, action).with_context(|| format!("nothing is labelled `{action}`"))?),
        };
        step(events, 1);
        frame = step(vec![Event::PointerGone], 29);
    }
    Ok(canvas.paint(&frame.0, size, options.scale).save(&options.output)?)
}

fn find(output: &FullOutput, label: &str) -> Option<Pos2> {
    let nodes = &output.platform_output.accesskit_update.as_ref()?.nodes;
    let centre = nodes.iter().find(|(_, node)| node.label() == Some(label))?.1.bounds()?;
    Some(pos2((centre.x0 + centre.x1) as f32 / 2.0, (centre.y0 + centre.y1) as f32 / 2.0))
}

fn click(pos: Pos2) -> Vec<Event> {
    let button =
        |pressed| Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE };
    vec![Event::PointerMoved(pos), button(true), button(false)]
}
