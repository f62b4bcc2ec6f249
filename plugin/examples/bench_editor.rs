//! Times the editor: `cargo run --release --example bench_editor`.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Context, Event, Key, Modifiers, RawInput, Rect, pos2, vec2};
use wavefolk::editor::App;
use wavefolk::host::Workers;
use wavefolk::studio::{Player, Studio};
use wavefolk_core::clock::Transport;
use wavefolk_core::engine::Setup;
use wavefolk_core::presets;
use wavefolk_core::problem::Owner;

const RATE: f64 = 48_000.0;
const TRIALS: usize = 200;

/// An editor on a playing engine, with no window.
struct Bench {
    studio: Arc<Studio>,
    player: Player,
    app: App,
    context: Context,
    frames: usize,
}

impl Bench {
    fn new(scene: &str) -> Self {
        let studio = Studio::new();
        studio.load_text(scene);
        studio.settle();
        assert_eq!(studio.problems(), []);
        let player = studio.player(Setup { sample_rate: RATE, channels: 2 });
        let (mut app, context) = (App::new(studio.clone()), Context::default());
        app.attach(&context);
        Self { studio, player, app, context, frames: 0 }
    }

    /// The largest sample of the next frames.
    fn play(&mut self, frames: usize) -> f32 {
        let beats = Some(2.0 * self.frames as f64 / RATE);
        let transport = Transport { playing: true, tempo: Some(120.0), beats, ..Transport::default() };
        let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
        self.player.process(transport, &[], &[], &mut [&mut left, &mut right], &mut |_, _| {});
        self.frames += frames;
        left.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
    }

    /// Builds and tessellates a frame, and gives its number of vertices.
    fn draw(&mut self, events: Vec<Event>) -> usize {
        let screen_rect = Some(Rect::from_min_size(pos2(0.0, 0.0), vec2(1920.0, 1080.0)));
        let input = RawInput { screen_rect, time: Some(self.frames as f64 / RATE), events, ..RawInput::default() };
        let mut output = self.context.run_ui(input, |ui| self.app.show(ui));
        output.textures_delta.clear();
        let meshes = self.context.tessellate(output.shapes, output.pixels_per_point);
        let vertices = meshes.iter().map(|clipped| match &clipped.primitive {
            egui::epaint::Primitive::Mesh(mesh) => mesh.vertices.len(),
            egui::epaint::Primitive::Callback(_) => 0,
        });
        vertices.sum()
    }
}

/// `agents` snippets of `count` copies each, which orbit and play.
fn crowd(agents: usize, count: usize) -> String {
    let code = "let a = secs * (0.3 + i / n) + i;\nx = w/2 + (2 + 13 * i / n) * cos(a);\ny = h/2 + (2 + 13 * i / n) * sin(a);\n\
                synth(\"saw\").time(1/8).note([0, 3, 7, 12], i % 3).shape(2, 150).lowpass(900).gain(0.02);\n";
    let agents =
        (0..agents).map(|index| format!("[[agent]]\nname = \"a{index}\"\ncount = {count}\ncode = '''\n{code}'''\n"));
    format!("format = 1\n[terrain]\ncode = \"sin(x * 0.4) * cos(y * 0.3)\"\n{}", String::from_iter(agents))
}

fn report(what: &str, mut times: Vec<Duration>, target: f64) {
    times.sort();
    let at = |share: f64| times[((times.len() - 1) as f64 * share) as usize].as_secs_f64() * 1e3;
    println!("{what:<58} median {:5.2} ms   95th percentile {:5.2} ms   target {target} ms", at(0.5), at(0.95));
}

/// From the start of the frame that gets Ctrl+Enter until the engine has played the new code's first `print`.
fn time_runs(name: &str, scene: &str) {
    let mut bench = Bench::new(scene);
    let _workers = Workers::start(&bench.studio);
    let first = bench.studio.playing().scene.agents[0].clone();
    let enter =
        Event::Key { key: Key::Enter, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::COMMAND };
    let times = (0..TRIALS).map(|trial| {
        bench
            .studio
            .set_draft(&Owner::Agent(first.name.clone()), &format!("mem.trial = {trial};\n{}", first.code.text));
        bench.play(800);
        bench.draw(Vec::new());
        let (before, start) = (bench.studio.playing().run, Instant::now());
        bench.draw(vec![enter.clone()]);
        while bench.studio.playing().run == before {
            std::thread::yield_now();
        }
        bench.play(64);
        let time = start.elapsed();
        bench.play(1600);
        assert_eq!(bench.studio.picture(|picture| picture.run), Some(bench.studio.playing().run));
        time
    });
    report(&format!("run reaches the audio thread, {name}"), times.collect(), 5.0);
}

fn time_frames(name: &str, scene: &str) {
    let mut bench = Bench::new(scene);
    let mut vertices = 0;
    let times = (0..2 * TRIALS).map(|_| {
        bench.play(800);
        bench.studio.tend();
        let start = Instant::now();
        vertices = bench.draw(Vec::new());
        start.elapsed()
    });
    // The first half fills the trails and the glyph atlas.
    let times = Vec::from_iter(times).split_off(TRIALS);
    assert!(bench.play(800) > 0.0 && bench.studio.notices().is_empty());
    report(&format!("frame, {name} ({vertices} vertices)"), times, 4.0);
}

fn main() {
    time_runs("default scene", presets::DEFAULT.text);
    time_runs("32 agents", &crowd(32, 1));
    time_runs("32 agents of 32 copies", &crowd(32, 32));
    time_frames("default scene", presets::DEFAULT.text);
    time_frames("1 agent of 1,024 copies", &crowd(1, 1024));
    time_frames("32 agents of 32 copies", &crowd(32, 32));
}
