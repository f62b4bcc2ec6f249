//! Where a voice's steps fall: on the grid of `.time` or at the changes of a pattern, straight or swung.

use super::setting::Setting;
use super::settings::VoiceSettings;
use crate::clock::{BEATS_PER_WHOLE, Grid, Steps};
use crate::notation::Pattern;
use crate::random::{Random, fingerprint};
use crate::units::Beats;

/// The whole notes of a pattern that are looked at to tell whether it moves in sixteenths, or to count its hits.
const SAMPLED: f64 = 4.0;
/// The most steps that are looked at to count hits.
const COUNTED: usize = 512;

/// A position in whole notes.
pub(super) fn wholes(beats: Beats) -> f64 {
    beats.0 / BEATS_PER_WHOLE
}

/// The other way round.
pub(super) fn beats(wholes: f64) -> Beats {
    Beats(wholes * BEATS_PER_WHOLE)
}

/// Bends time so that the first step of each pair is longer, and the second shorter. What lies between moves with them.
#[derive(Clone, Copy, Debug)]
struct Swing {
    start: Beats,
    pair: Beats,
    /// Where the second step falls, as a share of the pair.
    middle: f64,
}

impl Swing {
    /// Moves the share `from` of each pair to the share `to`.
    fn bend(self, position: Beats, from: f64, to: f64) -> Beats {
        let pairs = (position - self.start) / self.pair;
        let share = pairs - pairs.floor();
        let bent = if share < from { share * to / from } else { to + (share - from) * (1.0 - to) / (1.0 - from) };
        if pairs.is_finite() { self.start + self.pair * (pairs.floor() + bent) } else { position }
    }
}

#[derive(Clone, Copy, Debug)]
enum Straight<'a> {
    Grid(Grid<'a>),
    /// Its rests are steps too, so the next step is always quick to find.
    Pattern(Pattern<'a>, Random),
}

/// The steps of one voice.
#[derive(Clone, Copy, Debug)]
pub(super) struct VoiceSteps<'a> {
    straight: Straight<'a>,
    swing: Option<Swing>,
}

impl<'a> VoiceSteps<'a> {
    /// The steps that the settings give, if any.
    #[inline]
    pub fn of(settings: &'a VoiceSettings, pulse: Pulse) -> Option<Self> {
        let pattern = || Some(Straight::Pattern(settings.rhythm()?.1, settings.chance));
        let straight = settings.grid().map(Straight::Grid).or_else(pattern)?;
        let swing = settings.number(Setting::Swing).filter(|amount| *amount != 0.0).map(|amount| {
            let (start, step) = match (settings.number(Setting::SwingLength), straight) {
                (Some(length), _) => (Beats::ZERO, beats(length)),
                (None, Straight::Grid(grid)) => (beats(grid.offsets[0]), grid.shortest()),
                (None, Straight::Pattern(..)) => (Beats::ZERO, beats(if pulse.in_sixteenths { 0.0625 } else { 0.125 })),
            };
            Swing { start, pair: step * 2.0, middle: 0.5 + amount.clamp(-2.0, 2.0) / 6.0 }
        });
        Some(Self { straight, swing })
    }

    /// Where a straight position is played.
    pub fn swung(&self, position: Beats) -> Beats {
        self.swing.map_or(position, |swing| swing.bend(position, 0.5, swing.middle))
    }

    /// The other way round.
    pub fn straightened(&self, position: Beats) -> Beats {
        self.swing.map_or(position, |swing| swing.bend(position, swing.middle, 0.5))
    }

    /// How long a straight length lasts from a straight position.
    pub fn swung_length(&self, start: Beats, length: Beats) -> Beats {
        if self.swing.is_some() { self.swung(start + length) - self.swung(start) } else { length }
    }
}

impl Steps for VoiceSteps<'_> {
    fn next_from(&self, position: Beats) -> (i64, Beats) {
        let position = self.straightened(position);
        let (index, next) = match self.straight {
            Straight::Grid(grid) => grid.next_from(position),
            Straight::Pattern(pattern, chance) => (0, beats(pattern.next_step(wholes(position), chance))),
        };
        (index, self.swung(next))
    }

    fn length_of(&self, index: i64, start: Beats) -> Beats {
        let start = self.straightened(start);
        let length = match self.straight {
            Straight::Grid(grid) => grid.length(index),
            Straight::Pattern(pattern, chance) => {
                (beats(pattern.read(wholes(start), chance).until()) - start).min(beats(1.0))
            }
        };
        self.swung_length(start, length)
    }

    fn shortest(&self) -> Beats {
        if let Straight::Grid(grid) = self.straight { grid.shortest() } else { Beats::ZERO }
    }

    fn fingerprint(&self) -> u64 {
        let straight = match self.straight {
            Straight::Grid(grid) => grid.fingerprint(),
            Straight::Pattern(pattern, _) => fingerprint(pattern.numbers().iter().copied()),
        };
        self.swing
            .map_or(straight, |swing| straight ^ fingerprint([swing.start.0, swing.pair.0, swing.middle].into_iter()))
    }
}

/// What a pattern swings when it is not told: its sixteenths if it has a hit on an odd one, and else its eighths.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pulse {
    /// The fingerprint of the pattern that was last looked at.
    pattern: u64,
    in_sixteenths: bool,
}

impl Pulse {
    #[inline]
    pub fn follow(&mut self, settings: &VoiceSettings) {
        let is_asked = settings.has(Setting::Swing) && !settings.has(Setting::SwingLength);
        let Some((_, pattern)) = settings.rhythm().filter(|_| is_asked) else { return };
        let print = fingerprint(pattern.numbers().iter().copied());
        if std::mem::replace(&mut self.pattern, print) != print {
            let mut odd = (0..(8.0 * SAMPLED) as u32).map(|eighth| f64::from(2 * eighth + 1) / 16.0);
            self.in_sixteenths = odd.any(|position| pattern.read(position, settings.chance).has_onset_at(position));
        }
    }
}

/// How many steps with an onset a pattern has from one position to before another, in whole notes. It takes the
/// pattern to repeat every four whole notes, so that a late bar costs no more than an early one.
pub(super) fn onsets_between(pattern: Pattern<'_>, chance: Random, from: f64, to: f64) -> i64 {
    let count = |from: f64, to: f64| {
        let end = pattern.next_step(to, chance);
        let (mut position, mut onsets) = (pattern.next_step(from, chance), 0);
        for _ in 0..COUNTED {
            if position >= end - 1e-9 {
                break;
            }
            let reading = pattern.read(position, chance);
            onsets += i64::from(reading.has_onset_at(position));
            position = reading.until();
        }
        onsets
    };
    let rounds = ((to - from) / SAMPLED).floor();
    let whole = if rounds == 0.0 { 0 } else { count(from, from + SAMPLED).saturating_mul(rounds as i64) };
    whole.saturating_add(count(from + rounds * SAMPLED, to))
}
