//! The host parameters: their names, IDs and ranges.

use std::ops::RangeInclusive;

use wavefolk_core::engine::Controls;
use wavefolk_core::limits::{AGENTS, LOUDEST_DB, MACROS, SILENT_DB};

/// One of the host's parameters that changes the sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Control {
    /// The volume of the whole output.
    Master,
    /// By slot, from 0.
    Volume(usize),
    /// From 0.
    Macro(usize),
    /// The listener's offset across the world.
    ListenerX,
    /// The listener's offset down the world.
    ListenerY,
    /// A factor on the scene's speed of sound.
    SoundSpeed,
    /// 0 follows the host, 1 runs free.
    Clock,
    /// The share of the output that is the scene, and not the input. Only the effect has it.
    Mix,
}

impl Control {
    /// How many every plugin has.
    pub const COUNT: usize = AGENTS + MACROS + 5;

    /// Those that every plugin has, in the order that hosts list them.
    pub fn all() -> impl Iterator<Item = Self> {
        let rest = [Self::ListenerX, Self::ListenerY, Self::SoundSpeed, Self::Clock];
        [Self::Master].into_iter().chain((0..AGENTS).map(Self::Volume)).chain((0..MACROS).map(Self::Macro)).chain(rest)
    }

    /// Those of the effect.
    pub fn with_mix() -> impl Iterator<Item = Self> {
        Self::all().chain([Self::Mix])
    }

    pub(super) fn index(self) -> usize {
        match self {
            Self::Master => 0,
            Self::Volume(slot) => 1 + slot,
            Self::Macro(index) => 1 + AGENTS + index,
            Self::ListenerX => Self::COUNT - 4,
            Self::ListenerY => Self::COUNT - 3,
            Self::SoundSpeed => Self::COUNT - 2,
            Self::Clock => Self::COUNT - 1,
            Self::Mix => Self::COUNT,
        }
    }

    /// Saved projects and their automation refer to this, so it never changes.
    pub fn id(self) -> String {
        match self {
            Self::Master => "master".into(),
            Self::Volume(slot) => format!("volume_{}", slot + 1),
            Self::Macro(index) => format!("macro_{}", index + 1),
            Self::ListenerX => "listener_x".into(),
            Self::ListenerY => "listener_y".into(),
            Self::SoundSpeed => "sound_speed".into(),
            Self::Clock => "clock".into(),
            Self::Mix => "mix".into(),
        }
    }

    /// The framework's hash of [`Control::id`], which is what hosts store.
    pub(super) fn host_id(self) -> u32 {
        self.id().bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) & !(1 << 31)
    }

    /// The control whose [`Control::id`] this is.
    pub fn with_id(id: &str) -> Option<Self> {
        Self::with_mix().find(|control| control.id() == id)
    }

    /// As hosts show it.
    pub fn name(self) -> String {
        match self {
            Self::Master => "Master".into(),
            Self::Volume(slot) => format!("Agent {} Volume", slot + 1),
            Self::Macro(index) => format!("Macro {}", index + 1),
            Self::ListenerX => "Listener X".into(),
            Self::ListenerY => "Listener Y".into(),
            Self::SoundSpeed => "Sound Speed".into(),
            Self::Clock => "Clock".into(),
            Self::Mix => "Mix".into(),
        }
    }

    /// In the control's own unit.
    pub fn range(self) -> RangeInclusive<f32> {
        match self {
            Self::Master | Self::Volume(_) => SILENT_DB..=LOUDEST_DB,
            Self::Macro(_) | Self::Clock | Self::Mix => 0.0..=1.0,
            Self::ListenerX | Self::ListenerY => -1.0..=1.0,
            Self::SoundSpeed => 0.25..=4.0,
        }
    }

    /// The nearest value in range. NaN gives the default.
    pub fn clamp(self, value: f32) -> f32 {
        let (low, high) = self.range().into_inner();
        if value.is_nan() { self.read(&Controls::default()) } else { value.clamp(low, high) }
    }

    pub(super) fn unit(self) -> &'static str {
        match self {
            Self::Master | Self::Volume(_) => " dB",
            Self::SoundSpeed => "x",
            Self::Mix => "%",
            _ => "",
        }
    }

    /// A value as people read it, with its unit.
    pub fn text(self, value: f32) -> String {
        self.figure(value) + self.unit()
    }

    pub(super) fn figure(self, value: f32) -> String {
        // Rounding first, and adding zero, keeps "-0.0" and "-80.0" out: neither reads back as itself.
        let rounded = |steps: f32| (value * steps).round() / steps + 0.0;
        match self {
            Self::Master | Self::Volume(_) if rounded(10.0) <= SILENT_DB => "-inf".into(),
            Self::Master | Self::Volume(_) => format!("{:.1}", rounded(10.0)),
            Self::Clock => if value < 0.5 { "Host" } else { "Free" }.into(),
            Self::Mix => format!("{:.0}", 100.0 * rounded(100.0)),
            _ => format!("{:.2}", rounded(100.0)),
        }
    }

    pub(super) fn parse(self, text: &str) -> Option<f32> {
        let text = text.to_lowercase().replace(',', ".");
        let value: f32 = text.trim().trim_end_matches(&self.unit().trim().to_lowercase()).trim().parse().ok()?;
        (!value.is_nan()).then(|| self.clamp(if self == Self::Mix { value / 100.0 } else { value }))
    }

    /// This control's value among the engine's. The engine has no `Mix`, and plays all wet.
    pub fn read(self, controls: &Controls) -> f32 {
        match self {
            Self::Master => controls.master,
            Self::Volume(slot) => controls.volumes[slot],
            Self::Macro(index) => controls.macros[index],
            Self::ListenerX => controls.listener_offset[0],
            Self::ListenerY => controls.listener_offset[1],
            Self::SoundSpeed => controls.sound_speed,
            Self::Clock => f32::from(controls.free_clock),
            Self::Mix => 1.0,
        }
    }

    pub(super) fn write(self, controls: &mut Controls, value: f32) {
        match self {
            Self::Master => controls.master = value,
            Self::Volume(slot) => controls.volumes[slot] = value,
            Self::Macro(index) => controls.macros[index] = value,
            Self::ListenerX => controls.listener_offset[0] = value,
            Self::ListenerY => controls.listener_offset[1] = value,
            Self::SoundSpeed => controls.sound_speed = value,
            Self::Clock => controls.free_clock = value >= 0.5,
            Self::Mix => {}
        }
    }
}
