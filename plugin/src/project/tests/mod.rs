//! A project and its processor, driven as a host and an editor would.

mod audio;
mod changes;
mod files;
mod recovery;
mod state;

use std::sync::{Arc, Mutex};

use nice_plug::prelude::{GuiContextInner, ParamPtr, ParamSetter, PluginApi, PluginState};
use wavefolk_core::clock::Transport;
use wavefolk_core::engine::{Midi, Setup, When};
use wavefolk_core::problem::Owner;

use super::Project;
use crate::audio::{AudioProcessor, Outputs};

pub const RATE: f64 = 48_000.0;
/// Audio frames in one frame of the editor.
const FRAME: usize = 800;
pub const TONE: &str = "synth(\"sine\").freq(440).gain(0.2);";

/// Agents on the listener's spot under the flat law, so that what they play is what is heard.
pub fn scene(agents: &[(&str, &str)]) -> String {
    let agents = agents.iter().map(|(name, code)| format!("\n[[agent]]\nname = \"{name}\"\ncode = '''{code}'''\n"));
    format!("format = 1\n\n[law]\nkind = \"flat\"\n{}", String::from_iter(agents))
}

pub fn agent(name: &str) -> Owner {
    Owner::Agent(name.into())
}

/// A host that plays at 120 bpm.
pub struct Host {
    pub project: Arc<Project>,
    processor: AudioProcessor,
    pub playing: bool,
    pub midi: Vec<(u32, Midi)>,
    /// The position.
    pub frames: usize,
    /// The loop that it tells of, in beats.
    pub cycle: Option<(f64, f64)>,
}

impl Host {
    pub fn new(text: &str) -> Self {
        let project = Project::new();
        project.load_text(text);
        project.settle();
        Self::of(project)
    }

    pub fn of(project: Arc<Project>) -> Self {
        let processor = project.processor(Setup { sample_rate: RATE, channels: 2, stems: Default::default() });
        Self { project, processor, playing: true, midi: Vec::new(), frames: 0, cycle: None }
    }

    /// Saves the project, and opens it in a new instance.
    pub fn reopened(&self) -> Self {
        let project = Project::new();
        project.load_state(&self.project.save_state());
        Self::of(project)
    }

    pub fn beats(&self) -> f64 {
        2.0 * self.frames as f64 / RATE
    }

    fn transport(&self) -> Transport {
        Transport {
            playing: self.playing,
            tempo: Some(120.0),
            beats: Some(self.beats()),
            cycle: self.cycle,
            ..Transport::default()
        }
    }

    /// Both channels of the next `seconds`.
    pub fn render(&mut self, seconds: f64) -> [Vec<f32>; 2] {
        self.project.settle();
        let length = (seconds * RATE).round() as usize;
        let (mut left, mut right) = (vec![0.0; length], vec![0.0; length]);
        for (left, right) in left.chunks_mut(FRAME).zip(right.chunks_mut(FRAME)) {
            let transport = self.transport();
            self.frames += if self.playing { left.len() } else { 0 };
            self.processor.process(
                transport,
                &[],
                &std::mem::take(&mut self.midi),
                Outputs::main(&mut [left, right]),
                &mut |_, _| {},
            );
            self.project.poll();
        }
        [left, right]
    }

    /// The peak, once fades have ended.
    pub fn level(&mut self) -> f32 {
        self.render(0.3);
        self.render(0.1)[0].iter().fold(0.0, |peak, sample| sample.abs().max(peak))
    }

    fn run(&self, name: &str, code: &str) {
        self.project.set_draft(&agent(name), code);
        self.project.run(&[agent(name)], When::Now);
        self.project.settle();
    }

    pub fn code(&self, name: &str) -> Option<String> {
        self.project.playing().code(&agent(name)).map(String::from)
    }

    /// What an open editor tells the host now, such as `begin Master`. The host carries the moves out.
    pub fn told(&self) -> Vec<String> {
        let heard = Heard::default();
        self.project.tell_host(&ParamSetter::new(&heard));
        heard.0.into_inner().unwrap()
    }
}

#[derive(Default)]
struct Heard(Mutex<Vec<String>>);

impl Heard {
    fn note(&self, verb: &str, parameter: ParamPtr) {
        // SAFETY: the project that owns the parameter outlives the call.
        self.0.lock().unwrap().push(format!("{verb} {}", unsafe { parameter.name() }));
    }
}

impl GuiContextInner for Heard {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, parameter: ParamPtr) {
        self.note("begin", parameter);
    }

    unsafe fn raw_set_parameter_normalized(&self, parameter: ParamPtr, position: f32) {
        // SAFETY: the caller vouches for the pointer.
        unsafe { parameter._internal_set_normalized_value(position) };
        self.note("move", parameter);
    }

    unsafe fn raw_end_set_parameter(&self, parameter: ParamPtr) {
        self.note("end", parameter);
    }

    fn get_state(&self) -> PluginState {
        panic!("the project reads its own state")
    }

    fn set_state(&self, _: PluginState) {
        panic!("in CLAP this would compile on the audio thread")
    }

    fn request_restart(&self) {
        panic!("a restart would cut the sound")
    }
}
