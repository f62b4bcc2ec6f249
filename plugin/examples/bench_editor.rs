//! Times the editor: `cargo run --release --example bench_editor`.

mod headless;

use std::time::{Duration, Instant};

use egui::epaint::Primitive;
use egui::{ClippedPrimitive, Event, vec2};
use wavefolk::host::Workers;
use wavefolk::project::Project;
use wavefolk_core::presets;
use wavefolk_core::problem::Owner;

use headless::{CONTROL_ENTER, FRAME, Headless};

const TRIALS: usize = 200;

fn editor(scene: &str) -> Headless {
    let project = Project::new();
    project.load_text(scene);
    let editor = Headless::new(project, vec2(1920.0, 1080.0), 1.0);
    assert_eq!((editor.project.problems(), editor.project.notices()), (Vec::new(), Vec::new()));
    editor
}

/// Gives the number of its triangles.
fn draw(editor: &mut Headless, events: Vec<Event>) -> usize {
    let (triangles, mut output) = editor.draw(events);
    assert!(!triangles.is_empty() && editor.context.cumulative_frame_nr() > 0);
    output.textures_delta.clear();
    let count = |clipped: &ClippedPrimitive| match &clipped.primitive {
        Primitive::Mesh(mesh) => mesh.indices.len() / 3,
        Primitive::Callback(_) => 0,
    };
    triangles.iter().map(count).sum()
}

/// `agents` snippets of `count` copies each, which orbit and play.
fn crowd(agents: usize, count: usize) -> String {
    let code = r#"
let a = secs * (0.3 + i / n) + i;
x = w/2 + (2 + 13 * i / n) * cos(a);
y = h/2 + (2 + 13 * i / n) * sin(a);
synth("saw").time(1/8).note([0, 3, 7, 12], i % 3).shape(2, 150).lowpass(900).gain(0.02);
"#;
    let agents =
        (0..agents).map(|index| format!("[[agent]]\nname = 'a{index}'\ncount = {count}\ncode = '''{code}'''\n"));
    format!("format = 1\n[terrain]\ncode = 'sin(x * 0.4) * cos(y * 0.3)'\n{}", String::from_iter(agents))
}

fn report(work: &str, mut times: Vec<Duration>, target: u32) {
    times.sort();
    let [median, late] = [50, 95].map(|rank| times[times.len() * rank / 100].as_secs_f64() * 1e3);
    println!("| {work} | {median:.2} ms (95th percentile {late:.2} ms) | | {target} ms |");
}

/// From the start of the frame that gets Ctrl+Enter to the end of the first 64 samples that the new code plays.
/// Each run adds a line, and changes any `0.250` in the code.
fn time_runs(name: &str, scene: &str, target: u32) {
    let mut editor = editor(scene);
    let project = editor.project.clone();
    let _workers = Workers::start(&project);
    let first = project.playing().scene.agents[0].clone();
    let times = (0..TRIALS).map(|trial| {
        let code = first.code.text.replace("0.250", &format!("0.{trial:03}"));
        project.set_draft(&Owner::Agent(first.name.clone()), &format!("mem.trial = {trial};\n{code}"));
        editor.play(2 * FRAME);
        draw(&mut editor, Vec::new());
        let (before, start) = (project.playing().run, Instant::now());
        draw(&mut editor, vec![CONTROL_ENTER]);
        while project.playing().run == before {
            std::thread::yield_now();
        }
        editor.play(64);
        let time = start.elapsed();
        assert_eq!(project.snapshot(|snapshot| snapshot.run), Some(project.playing().run));
        time
    });
    report(&format!("Ctrl+Enter to the audio thread, {name}"), times.collect(), target);
}

/// Layout and tessellation, which is all but the graphics card's share. The timeline is showing, and its lookahead runs.
fn time_frames(name: &str, scene: &str) {
    let mut editor = editor(scene);
    let (mut peak, mut triangles) = (0f32, 0);
    let times = (0..2 * TRIALS).map(|_| {
        peak = peak.max(editor.play(FRAME));
        editor.project.poll();
        let start = Instant::now();
        triangles = draw(&mut editor, Vec::new());
        start.elapsed()
    });
    // The first half fills the trails and the glyph atlas.
    let times = Vec::from_iter(times).split_off(TRIALS);
    assert!(peak > 0.0 && editor.project.notices().is_empty());
    report(&format!("Editor frame at 1920 x 1080, {name}, {triangles} triangles"), times, 4);
}

/// What the plugin does when a host makes and activates it. It must come first, while nothing is in memory.
fn weigh_instance() {
    let resident = || memory_stats::memory_stats().expect("the system reports memory").physical_mem as f64 / 1e6;
    let (before, start) = (resident(), Instant::now());
    let mut editor = Headless::new(Project::new(), vec2(1120.0, 720.0), 1.0);
    let _workers = Workers::start(&editor.project);
    let milliseconds = start.elapsed().as_secs_f64() * 1e3;
    assert!((0..600).map(|_| editor.play(FRAME)).fold(0.0, f32::max) > 0.0);
    println!("| A new instance with the default scene: made and activated | {milliseconds:.1} ms | | 50 ms |");
    println!("| Its resident memory after playing 10 s | {:.1} MB | | 30 MB |", resident() - before);
}

fn main() {
    println!("| Work | Wavefolk | Peer | Target |\n|---|---|---|---|");
    weigh_instance();
    time_runs("default scene", presets::DEFAULT.text, 5);
    time_runs("32 agents", &crowd(32, 1), 5);
    let synth = include_str!("../../core/benches/speed/thirty_lines.rhai");
    time_runs("a synth of 30 lines", &format!("format = 2\n[[agent]]\nname = 'lead'\ncode = '''{synth}'''"), 10);
    time_frames("default scene", presets::DEFAULT.text);
    time_frames("1 agent of 1,024 copies", &crowd(1, 1024));
    time_frames("32 agents of 32 copies", &crowd(32, 32));
    // No two copies play the same note, so the timeline can draw none as one.
    let scattered = crowd(1, 1024)
        .replace(".time(1/8).note([0, 3, 7, 12], i % 3)", ".time(1/2, i / n / 2).pitch(30 + i * 37 % 71)");
    time_frames("1,024 copies that each play their own note", &scattered);
}
