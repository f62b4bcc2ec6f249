//! The values that a voice's rings and patterns have for one hit.
//!
//! A ring gives the element that the count of hits has reached. A pattern gives what it holds at the hit's place in the
//! song. Where a pattern of sources or of pitches is stacked, one step has several hits, each a *layer*.

use super::setting::Setting;
use super::settings::{Values, VoiceSettings, element};
use super::steps::{Pulse, VoiceSteps, beats};
use crate::limits::CHORD;
use crate::notation::{Event, LAYERS, Reading};
use crate::units::Beats;

/// One layer of a voice's latest hit, or the sound of a continuous voice.
#[derive(Clone, Copy, Debug)]
pub struct Hit<'a> {
    pub(super) settings: &'a VoiceSettings,
    pub(super) pulse: Pulse,
    /// Which element of each ring it takes.
    pub(super) index: i64,
    /// Its place in the song in whole notes, before any swing.
    pub(super) position: f64,
    /// The length of its step of `.time`.
    pub(super) grid_step: Option<Beats>,
    /// The gain that a trigger gave it.
    pub(super) kept_gain: Option<f64>,
    pub(super) layer: usize,
}

/// Whether every pattern has a value at a position, and the one that gives the steps has an onset there. As in Tidal, a
/// rest in any of them is a rest of the voice. `draw` is held against a pattern of probabilities.
pub(super) fn patterns_allow(settings: &VoiceSettings, position: f64, draw: f64) -> bool {
    !settings.has_patterns()
        || settings.patterns().all(|(setting, pattern)| {
            let reading = pattern.read(position, settings.chance);
            reading.latest().is_some_and(|event| setting != Setting::Beat || draw < event.value)
        })
}

/// The events of one setting that take part in a hit.
pub(super) struct Layers {
    reading: Reading,
    /// In the pattern that gives the steps, only those that start here count.
    onset: Option<f64>,
}

impl Layers {
    pub fn events(&self) -> impl Iterator<Item = &Event> + Clone {
        self.reading.events().iter().filter(|event| self.onset.is_none_or(|position| event.starts_at(position)))
    }

    /// The first event of each group. Notes that start and end together are one chord.
    fn leaders(&self) -> impl Iterator<Item = &Event> {
        let is_first = |(index, event): &(usize, &Event)| !self.events().take(*index).any(|it| self.are_one(it, event));
        self.events().enumerate().filter(is_first).map(|(_, event)| event)
    }

    fn are_one(&self, a: &Event, b: &Event) -> bool {
        self.onset.is_none() || a.length() == b.length()
    }

    /// The events of the group with this number.
    pub fn group(&self, number: usize) -> impl Iterator<Item = &Event> {
        let leader = self.leaders().nth(number);
        self.events().filter(move |event| leader.is_some_and(|leader| self.are_one(leader, event)))
    }
}

impl Hit<'_> {
    /// The value of a setting.
    #[inline]
    pub fn value(&self, setting: Setting) -> Option<f64> {
        self.pick(self.settings.get(setting)?)
    }

    #[inline]
    pub(super) fn pick(&self, values: Values<'_>) -> Option<f64> {
        match values {
            Values::Ring(ring, _) | Values::Rows(ring, _) => Some(element(ring, self.index)),
            Values::Pattern(pattern) => pattern.read(self.position, self.settings.chance).latest().map(|it| it.value),
        }
    }

    /// What a setting holds here, if it is a pattern.
    #[inline]
    pub(super) fn layers_of(&self, setting: Setting) -> Option<Layers> {
        let Values::Pattern(pattern) = self.settings.get(setting)? else { return None };
        let gives_steps = self.settings.rhythm().is_some_and(|(rhythm, _)| rhythm == setting);
        let onset = gives_steps.then_some(self.position);
        Some(Layers { reading: pattern.read(self.position, self.settings.chance), onset })
    }

    fn source_count(&self) -> usize {
        self.layers_of(Setting::Source).map_or(1, |sources| sources.events().count().max(1))
    }

    /// Each layer of this hit: every source with every group of pitches.
    pub fn layers(self) -> impl Iterator<Item = Self> {
        let groups = self.layers_of(Setting::Pitch).map_or(1, |pitches| pitches.leaders().count());
        (0..LAYERS.min(self.source_count() * groups)).map(move |layer| Self { layer, ..self })
    }

    /// This layer's step in the pattern of sources.
    #[inline]
    pub(super) fn source_event(&self) -> Option<Event> {
        let sources = self.layers_of(Setting::Source)?;
        sources.events().nth(self.layer.checked_rem(sources.events().count())?).copied()
    }

    /// The number of this layer's group of pitches.
    pub(super) fn pitch_group(&self) -> usize {
        if self.layer == 0 { 0 } else { self.layer / self.source_count() }
    }

    /// The intervals that sound above each pitch.
    pub(super) fn each_interval(&self, mut visit: impl FnMut(f64)) {
        match self.settings.get(Setting::Chord) {
            None => visit(0.0),
            Some(Values::Ring(ring, _)) => ring.iter().take(CHORD).copied().for_each(visit),
            Some(Values::Rows(rows, _)) => {
                let row = self.index.rem_euclid((rows.len() / CHORD) as i64) as usize;
                rows[row * CHORD..][..CHORD].iter().copied().filter(|it| !it.is_nan()).for_each(visit);
            }
            Some(Values::Pattern(_)) => {
                self.layers_of(Setting::Chord).iter().flat_map(Layers::events).for_each(|event| visit(event.value));
            }
        }
    }

    /// Whether any of its values come from patterns.
    pub fn has_patterns(&self) -> bool {
        self.settings.has_patterns()
    }

    /// The length of its step, swing included. A trigger or a key has none.
    pub fn step_length(&self) -> Option<Beats> {
        let Some((rhythm, _)) = self.settings.rhythm() else { return self.grid_step };
        let event = match rhythm {
            Setting::Source => self.source_event()?,
            Setting::Pitch => *self.layers_of(rhythm)?.group(self.pitch_group()).next()?,
            _ => *self.layers_of(rhythm)?.events().next()?,
        };
        Some(VoiceSteps::of(self.settings, self.pulse)?.swung_length(beats(event.start()), beats(event.length())))
    }
}
