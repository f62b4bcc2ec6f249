//! What a host gives the engine: its setup, its parameters and MIDI.

#![warn(missing_docs)]

use crate::limits::{self, AGENTS, MACROS};
use crate::point::Point;
use crate::scene::{Agent, Scene};
use crate::units::{Beats, Cells};

/// What the host has activated the engine for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setup {
    /// Frames per second.
    pub sample_rate: f64,
    /// The output's channels. The largest layout that fits them is used, but a mono scene goes to every channel.
    pub channels: usize,
    /// The outputs beside that one, each with as many channels.
    pub stems: Stems,
}

/// What leaves the engine beside the main mix, after the master fader and with no limiter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stems {
    /// Nothing.
    #[default]
    None,
    /// The outputs that agents name with `output`. An agent leaves the main mix for one that is connected.
    Outputs,
    /// A stem for each slot. The main mix keeps every agent.
    Agents,
}

impl Stems {
    /// How many there are.
    pub fn count(self) -> usize {
        match self {
            Self::None => 0,
            Self::Outputs => limits::OUTPUTS,
            Self::Agents => AGENTS,
        }
    }
}

/// Where the agents go in one block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routing {
    /// To the main mix.
    Main,
    /// Each to its output, if the bit of that is set here, and else to the main mix.
    Outputs(u32),
    /// Each to the main mix, and to the stem of its slot.
    Slots,
}

impl Routing {
    /// The stem that an agent goes to, from 0.
    pub fn stem_of(self, agent: &Agent) -> Option<usize> {
        match self {
            Self::Main => None,
            Self::Outputs(connected) => agent.output.filter(|output| connected >> output & 1 == 1),
            Self::Slots => Some(agent.slot),
        }
    }
}

/// The host's parameters as they stand at the first frame of a block. The engine smooths them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Controls {
    /// Decibels, like `volumes`. At or under `limits::SILENT_DB` is silence.
    pub master: f32,
    /// By slot.
    pub volumes: [f32; AGENTS],
    /// By slot. A muted agent sends no MIDI either. The other agents still hear it.
    pub muted: [bool; AGENTS],
    /// From 0 to 1.
    pub macros: [f32; MACROS],
    /// From -1 to 1 on each axis: up to half the world's size either way.
    pub listener_offset: [f32; 2],
    /// A factor on the speed of sound, from 0.25 to 4.
    pub sound_speed: f32,
    /// Ignore the host's position and its stop.
    pub free_clock: bool,
    /// Leave work out when a live block nears its time.
    pub shedding: bool,
    /// While the transport stands, agents that play the input stay awake even through its silences, as in an effect.
    pub input_is_live: bool,
    /// No hit is played for a position after this.
    pub song_end: Beats,
    /// The engine sets this itself, from the buffers that it is given.
    pub routing: Routing,
}

impl Default for Controls {
    fn default() -> Self {
        Self {
            master: 0.0,
            volumes: [0.0; AGENTS],
            muted: [false; AGENTS],
            macros: [0.0; MACROS],
            listener_offset: [0.0; 2],
            sound_speed: 1.0,
            free_clock: false,
            shedding: true,
            input_is_live: false,
            song_end: Beats::NEVER,
            routing: Routing::Main,
        }
    }
}

impl Controls {
    /// The starting values that a scene names.
    pub fn of(scene: &Scene) -> Self {
        let mut controls = Self { macros: scene.macros, ..Self::default() };
        for agent in &scene.agents {
            controls.volumes[agent.slot] = agent.volume;
        }
        controls
    }

    /// The master fader, as a factor.
    pub fn master_gain(&self) -> f32 {
        gain(self.master)
    }

    /// The fader of a slot, as a factor.
    pub fn slot_gain(&self, slot: usize) -> f32 {
        if self.muted[slot] { 0.0 } else { gain(self.volumes[slot]) }
    }

    /// The macros, within their range.
    pub fn knobs(&self) -> [f32; MACROS] {
        self.macros.map(|knob| within(knob, 0.0, 1.0))
    }

    /// The factor on the speed of sound, within its range.
    pub fn speed_factor(&self) -> f64 {
        within(self.sound_speed, 0.25, 4.0).into()
    }

    /// How far the listener is moved in a world of this size.
    pub fn offset_in(&self, size: Point) -> Cells {
        let [x, y] = self.listener_offset.map(|offset| f64::from(within(offset, -1.0, 1.0)));
        Cells(Point::new(x * size.x / 2.0, y * size.y / 2.0))
    }
}

/// What is not a number is silence.
fn gain(decibels: f32) -> f32 {
    if decibels > limits::SILENT_DB { 10f32.powf(decibels.min(limits::LOUDEST_DB) / 20.0) } else { 0.0 }
}

/// A value from the host within its range, or the middle of the range if it is not a number.
fn within(value: f32, low: f32, high: f32) -> f32 {
    if value.is_nan() { (low + high) / 2.0 } else { value.clamp(low, high) }
}

/// A MIDI message. Channels count from 0; velocities and values run from 0 to 1, and a bend from -1 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)] // The words are MIDI's own.
pub enum Midi {
    NoteOn { channel: u8, note: u8, velocity: f32 },
    NoteOff { channel: u8, note: u8 },
    Control { channel: u8, number: u8, value: f32 },
    Bend { channel: u8, value: f32 },
    Pressure { channel: u8, value: f32 },
    Expression { channel: u8, note: u8, kind: Expression, value: f32 },
}

/// What can change of one note while it is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expression {
    /// From 0 to 1. In MIDI this is polyphonic pressure.
    Pressure,
    /// From 0 to 1.
    Timbre,
    /// In semitones.
    Tuning,
    /// A factor from 0 to 4.
    Volume,
}

impl Midi {
    /// The controller that cuts every voice and tail at once, where All Notes Off lets them ring.
    pub const ALL_SOUND_OFF: u8 = 120;
    /// The controller that lifts the keys of its channel.
    pub const ALL_NOTES_OFF: u8 = 123;
    /// The controller that lifts the pedal, and centres the wheel.
    pub const RESET_CONTROLLERS: u8 = 121;
    /// The controller of the sustain pedal, which is down from half way.
    pub const PEDAL: u8 = 64;

    /// A bend from its 14 bits, of which 8,192 is the centre.
    pub fn bend(channel: u8, bits: u16) -> Self {
        let offset = f32::from(bits.min(16_383)) - 8192.0;
        Self::Bend { channel, value: offset / if offset > 0.0 { 8191.0 } else { 8192.0 } }
    }

    /// The key nearest to a note, if there is one.
    pub fn key_of(note: f64) -> Option<u8> {
        (0.0..=127.0).contains(&note.round()).then_some(note.round() as u8)
    }

    /// A gain of 1 is a velocity of 100 in 127, which leaves room for accents. Silence has none.
    pub fn velocity_of(gain: f64) -> Option<f32> {
        (gain > 0.0).then(|| (gain as f32 * 100.0).clamp(1.0, 127.0) / 127.0)
    }
}
