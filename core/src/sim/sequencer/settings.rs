//! What a snippet said about one voice on its latest tick. Steps between ticks read it.

use super::setting::{Naming, Pitching, SETTINGS, Setting};
use crate::clock::Grid;
use crate::limits::CHORD;
use crate::notation::Pattern;
use crate::random::{Random, fingerprint};
use crate::reserved::Reserved;
use crate::scene::Scale;
use crate::script::Origin;
use crate::state::state;

/// How the numbers of an entry are laid out.
#[derive(Clone, Copy, Debug)]
enum Layout {
    Ring(Option<Origin>),
    Rows(Option<Origin>),
    Pattern,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    setting: Setting,
    start: u32,
    end: u32,
    layout: Layout,
}

/// The values of one setting. None is empty.
#[derive(Clone, Copy, Debug)]
pub(super) enum Values<'a> {
    /// With the literal that it came from.
    Ring(&'a [f64], Option<Origin>),
    /// A ring of rings, each filled up to [`CHORD`] numbers with NaN.
    Rows(&'a [f64], Option<Origin>),
    Pattern(Pattern<'a>),
}

/// The arguments of one voice's calls, in the order of its chain.
#[derive(Clone, Debug, Default)]
pub struct VoiceSettings {
    /// How its source is read.
    pub naming: Naming,
    /// How its pitch is read.
    pub pitching: Pitching,
    /// Whether the condition of `.trigger` held, if it has one.
    pub trigger: Option<bool>,
    /// The scale that the snippet chose in place of the scene's.
    pub scale: Option<Scale>,
    /// Decides the `?` and `|` of its patterns. Each copy has its own.
    pub chance: Random,
    entries: Reserved<Entry>,
    values: Reserved<f64>,
    /// A bit for each setting that has an entry, for each whose entry is a pattern, and for each whose ring is empty,
    /// which silences the voice.
    filled: u128,
    patterned: u128,
    hollow: u128,
    /// Whether the code has changed since it said this, so that its places in the text are wrong.
    pub(super) outdated: bool,
}

state!(VoiceSettings {
    naming: value,
    pitching: value,
    trigger: value,
    scale: value,
    chance: value,
    entries: nested + no_adopt,
    values: nested + no_adopt,
    filled: value + no_adopt,
    patterned: value + no_adopt,
    hollow: value,
    outdated: value,
}, after_adopt: Self::take_entries);

impl VoiceSettings {
    /// With a capacity of so many numbers in all.
    pub fn new(capacity: usize) -> Self {
        Self { entries: Reserved::new(SETTINGS.min(capacity)), values: Reserved::new(capacity), ..Self::default() }
    }

    /// Another program's settings play on until the new code's first tick. They bring their buffers if they need to.
    fn take_entries(&mut self, old: &mut Self) {
        if old.values.capacity() >= self.values.capacity() {
            std::mem::swap(&mut self.entries, &mut old.entries);
            std::mem::swap(&mut self.values, &mut old.values);
        } else {
            self.entries.clear();
            self.entries.extend_from_slice(&old.entries);
            self.values.clear();
            self.values.extend_from_slice(&old.values);
        }
        (self.filled, self.patterned) = (old.filled, old.patterned);
    }

    /// A later ring for the same setting takes the earlier one's place. False when it does not fit.
    #[inline]
    pub fn set(&mut self, setting: Setting, ring: &[f64], origin: Option<Origin>) -> bool {
        self.store(setting, Layout::Ring(origin), ring.len(), |values| match ring {
            [one] => values.push(*one),
            _ => values.extend_from_slice(ring),
        })
    }

    /// The same for a pattern.
    pub fn set_pattern(&mut self, setting: Setting, pattern: Pattern<'_>) -> bool {
        let numbers = pattern.numbers();
        self.store(setting, Layout::Pattern, numbers.len(), |values| values.extend_from_slice(numbers))
    }

    /// The same for a ring of rings.
    pub fn set_rows<'a>(
        &mut self,
        setting: Setting,
        rows: impl ExactSizeIterator<Item = &'a [f64]>,
        origin: Option<Origin>,
    ) -> bool {
        self.store(setting, Layout::Rows(origin), rows.len() * CHORD, |values| {
            rows.for_each(|row| values.extend(row.iter().copied().chain([f64::NAN; CHORD]).take(CHORD)));
        })
    }

    #[inline]
    fn store(&mut self, setting: Setting, layout: Layout, count: usize, write: impl FnOnce(&mut Vec<f64>)) -> bool {
        if !matches!(setting, Setting::Effect(_) | Setting::Argument(_)) {
            self.remove(setting);
        }
        let bit = 1 << setting.number();
        if count == 0 {
            self.hollow |= bit;
            return true;
        }
        if count > self.values.capacity() - self.values.len() || self.entries.len() == self.entries.capacity() {
            return false;
        }
        let start = self.values.len() as u32;
        write(&mut self.values);
        self.entries.push(Entry { setting, start, end: self.values.len() as u32, layout });
        self.filled |= bit;
        if matches!(layout, Layout::Pattern) {
            self.patterned |= bit;
        }
        true
    }

    /// How many of the settings that have values are of some kind.
    pub fn count(&self, is_of_kind: impl Fn(Setting) -> bool) -> usize {
        self.entries.iter().filter(|entry| is_of_kind(entry.setting)).count()
    }

    /// Whether it has been set, even to an empty ring.
    #[inline]
    pub fn has(&self, setting: Setting) -> bool {
        (self.filled | self.hollow) >> setting.number() & 1 == 1
    }

    /// Whether it has been set to more than an empty ring.
    #[inline]
    pub fn has_values(&self, setting: Setting) -> bool {
        self.filled >> setting.number() & 1 == 1
    }

    /// Forgets what was said of it.
    #[inline]
    pub fn remove(&mut self, setting: Setting) {
        if self.has(setting) {
            self.entries.retain(|entry| entry.setting != setting);
            for set in [&mut self.filled, &mut self.patterned, &mut self.hollow] {
                *set &= !(1 << setting.number());
            }
        }
    }

    /// Keeps one element of a ring, which then no longer advances.
    pub fn narrow(&mut self, setting: Setting, index: u32) {
        let is_it = |entry: &&mut Entry| entry.setting == setting && matches!(entry.layout, Layout::Ring(_));
        if let Some(entry) = self.entries.iter_mut().find(is_it) {
            let start = entry.start + index % (entry.end - entry.start);
            *entry = Entry { setting, start, end: start + 1, layout: Layout::Ring(None) };
        }
    }

    /// Whether it names a voice that can sound.
    pub fn sounds(&self) -> bool {
        !self.entries.is_empty() && self.hollow == 0
    }

    #[inline]
    fn values_of(&self, entry: &Entry) -> Values<'_> {
        let numbers = &self.values[entry.start as usize..entry.end as usize];
        match entry.layout {
            Layout::Ring(origin) => Values::Ring(numbers, origin),
            Layout::Rows(origin) => Values::Rows(numbers, origin),
            Layout::Pattern => Values::Pattern(Pattern::new(numbers)),
        }
    }

    #[inline]
    pub(super) fn all(&self) -> impl Iterator<Item = (Setting, Values<'_>)> {
        self.entries.iter().map(|entry| (entry.setting, self.values_of(entry)))
    }

    #[inline]
    pub(super) fn get(&self, setting: Setting) -> Option<Values<'_>> {
        if !self.has_values(setting) {
            return None;
        }
        self.entries.iter().find(|entry| entry.setting == setting).map(|entry| self.values_of(entry))
    }

    /// Its ring, unless it has none or has a pattern.
    #[inline]
    pub fn ring(&self, setting: Setting) -> Option<&[f64]> {
        if let Values::Ring(ring, _) = self.get(setting)? { Some(ring) } else { None }
    }

    /// The first element of its ring.
    #[inline]
    pub fn number(&self, setting: Setting) -> Option<f64> {
        self.ring(setting).map(|ring| ring[0])
    }

    #[inline]
    pub(super) fn has_patterns(&self) -> bool {
        self.patterned != 0
    }

    /// Its patterns, in the order of the chain.
    pub(super) fn patterns(&self) -> impl Iterator<Item = (Setting, Pattern<'_>)> {
        self.all().filter_map(|(setting, it)| if let Values::Pattern(it) = it { Some((setting, it)) } else { None })
    }

    /// The steps of `.time`.
    pub(super) fn grid(&self) -> Option<Grid<'_>> {
        Some(Grid { lengths: self.ring(Setting::Length)?, offsets: self.ring(Setting::Offset).unwrap_or(&[0.0]) })
    }

    /// The pattern that gives the voice its steps and their lengths: the first, unless something else gives steps.
    #[inline]
    pub(super) fn rhythm(&self) -> Option<(Setting, Pattern<'_>)> {
        if !self.has_patterns() || self.trigger.is_some() || self.has(Setting::Length) || self.has(Setting::Keys) {
            return None;
        }
        self.patterns().next()
    }

    /// Whether it has steps of its own, from `.time` or from a pattern.
    #[inline]
    pub fn has_steps(&self) -> bool {
        self.has_values(Setting::Length) || self.rhythm().is_some()
    }

    /// Changes with all that it says of how a hit sounds.
    pub(super) fn fingerprint(&self) -> u64 {
        let code = |setting| match setting {
            Setting::Param(param) => Some(f64::from(param as u8)),
            Setting::Source => Some(-1.0 - f64::from(self.naming as u8)),
            Setting::Pitch => Some(-10.0 - f64::from(self.pitching as u8)),
            Setting::Chord => Some(-20.0),
            Setting::Program => Some(-21.0),
            Setting::Effect(_) => Some(-30.0),
            Setting::Argument(_) => Some(-31.0),
            _ => None,
        };
        let heard = self.entries.iter().filter_map(|entry| {
            let numbers = &self.values[entry.start as usize..entry.end as usize];
            Some(numbers.iter().copied().chain([code(entry.setting)?]))
        });
        fingerprint(heard.flatten().chain([self.trigger.is_some().into()]))
    }
}

/// An element of a ring that is not empty.
#[inline]
pub(super) fn element(ring: &[f64], index: i64) -> f64 {
    match ring {
        [one] => *one,
        _ => ring[index.rem_euclid(ring.len() as i64) as usize],
    }
}
