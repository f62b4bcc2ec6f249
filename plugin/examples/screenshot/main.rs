//! Takes a picture of the editor with no display: `cargo run --example screenshot -- --help`.

mod canvas;
#[path = "../headless/mod.rs"]
mod headless;

use std::path::{Path, PathBuf};
use std::time::Duration;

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
    /// What to do first, in order: the label of something to click, `type:TEXT`, `run`, `stop`, `wait:SECONDS`, `point:X,Y` or
    /// `right:X,Y` for the right button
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
    /// The beat that it plays from
    #[arg(long, default_value_t = 0.0)]
    from: f64,
    /// The beats between which the host loops
    #[arg(long = "loop", num_args = 2, value_names = ["START", "END"])]
    cycle: Vec<f64>,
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
    editor.transport.beats = Some(options.from);
    editor.transport.cycle = options.cycle.first().copied().zip(options.cycle.last().copied());
    // Gives the events to the first of so many frames, and keeps the last.
    let mut step = |editor: &mut Headless, mut events: Vec<Event>, frames: usize| {
        let frames = (0..frames.max(1)).map(|_| {
            project.settle();
            // The chase and the lookahead have threads of their own, which need the time that they would have in a host.
            std::thread::sleep(Duration::from_millis(8));
            editor.play(FRAME);
            project.poll();
            let (triangles, mut output) = editor.draw(std::mem::take(&mut events));
            canvas.update(&mut output.textures_delta);
            (triangles, output)
        });
        frames.reduce(|_, later| later).expect("there is a frame")
    };

    let mut frame = step(&mut editor, Vec::new(), (options.seconds * 60.0) as usize);
    for action in &options.steps {
        let (verb, rest) = action.split_once(':').unwrap_or((action, ""));
        let events = match verb {
            "type" => rest.chars().map(|character| Event::Text(character.into())).collect(),
            "run" => vec![CONTROL_ENTER],
            "right" => click(position(rest)?, PointerButton::Secondary),
            "point" => {
                frame = step(&mut editor, vec![Event::PointerMoved(position(rest)?)], 40);
                continue;
            }
            "wait" => {
                frame = step(&mut editor, Vec::new(), (rest.parse::<f64>()? * 60.0) as usize);
                continue;
            }
            "stop" => {
                editor.transport.playing = false;
                Vec::new()
            }
            _ => click(
                find(&frame.1, action).with_context(|| format!("nothing is labelled `{action}`"))?,
                PointerButton::Primary,
            ),
        };
        step(&mut editor, events, 1);
        frame = step(&mut editor, vec![Event::PointerGone], 29);
    }
    Ok(canvas.paint(&frame.0, size, options.scale).save(&options.output)?)
}

fn find(output: &FullOutput, label: &str) -> Option<Pos2> {
    let nodes = &output.platform_output.accesskit_update.as_ref()?.nodes;
    let centre = nodes.iter().find(|(_, node)| node.label() == Some(label))?.1.bounds()?;
    Some(pos2((centre.x0 + centre.x1) as f32 / 2.0, (centre.y0 + centre.y1) as f32 / 2.0))
}

fn position(text: &str) -> Result<Pos2> {
    let (x, y) = text.split_once(',').with_context(|| format!("`{text}` is not X,Y"))?;
    Ok(pos2(x.parse()?, y.parse()?))
}

fn click(pos: Pos2, button: PointerButton) -> Vec<Event> {
    let button = |pressed| Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
    vec![Event::PointerMoved(pos), button(true), button(false)]
}
