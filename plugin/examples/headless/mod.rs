//! An editor on a playing engine, with no window and no audio device.

use std::sync::Arc;

use egui::{ClippedPrimitive, Context, Event, FullOutput, Key, Modifiers, Pos2, RawInput, Rect, Vec2, ViewportId};
use wavefolk::audio::{AudioProcessor, Outputs};
use wavefolk::editor::App;
use wavefolk::project::Project;
use wavefolk_core::clock::Transport;
use wavefolk_core::engine::Setup;

const RATE: f64 = 48_000.0;
/// Audio frames in one frame of the editor.
pub const FRAME: usize = 800;

pub const CONTROL_ENTER: Event =
    Event::Key { key: Key::Enter, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::COMMAND };

pub struct Headless {
    pub project: Arc<Project>,
    pub context: Context,
    /// Where the host is and what it does. Its tempo is the scene's.
    pub transport: Transport,
    processor: AudioProcessor,
    app: App,
    size: Vec2,
    scale: f32,
    seconds: f64,
}

impl Headless {
    /// `size` is in points, and `scale` is the pixels in a point.
    pub fn new(project: Arc<Project>, size: Vec2, scale: f32) -> Self {
        project.settle();
        let processor = project.processor(Setup { sample_rate: RATE, channels: 2, stems: Default::default() });
        let (mut app, context) = (App::new(project.clone()), Context::default());
        app.attach(&context);
        let transport = Transport { playing: true, beats: Some(0.0), ..Transport::default() };
        Self { project, context, transport, processor, app, size, scale, seconds: 0.0 }
    }

    /// Plays at the scene's own tempo, and gives the largest sample.
    pub fn play(&mut self, frames: usize) -> f32 {
        let tempo = self.project.playing().scene.tempo;
        let transport = Transport { tempo: Some(tempo), ..self.transport };
        let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
        self.processor.process(transport, &[], &[], Outputs::main(&mut [&mut left, &mut right]), &mut |_, _| {});
        self.seconds += frames as f64 / RATE;
        let beats = f64::from(transport.playing) * frames as f64 / RATE * tempo / 60.0;
        let wrapped =
            |at: f64| transport.cycle.filter(|(_, end)| at >= *end).map_or(at, |(start, end)| start + at - end);
        self.transport.beats = transport.beats.map(|before| wrapped(before + beats));
        left.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
    }

    /// Builds a frame, as far as the triangles that a window would hand to the graphics card.
    pub fn draw(&mut self, events: Vec<Event>) -> (Vec<ClippedPrimitive>, FullOutput) {
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, self.size));
        let mut input = RawInput { screen_rect, time: Some(self.seconds), events, ..RawInput::default() };
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point = Some(self.scale);
        let mut output = self.context.run_ui(input, |ui| self.app.show(ui));
        (self.context.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point), output)
    }
}
