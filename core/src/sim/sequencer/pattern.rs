//! What a snippet said about one voice on its latest tick. Steps between ticks read it.

use crate::clock::Grid;
use crate::random::fingerprint;
use crate::reserved::Reserved;
use crate::script::Origin;
use crate::sound::Param;
use crate::state::State;

/// No pattern has more entries than there are roles, and there are fewer roles than this.
const ROLES: usize = u64::BITS as usize;

/// What a ring in a pattern is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Source,
    Length,
    Offset,
    Beat,
    Reset,
    Pitch,
    Octave,
    Chord,
    ReverbAmount,
    ReverbSeconds,
    MidiChannel,
    /// The MIDI channel whose keys play it, or 0 for all.
    Keys,
    /// All of the ring at once, as the bytes of a Betablocker heap.
    Program,
    Param(Param),
}

impl Role {
    /// Its place in a set of roles.
    #[inline]
    fn bit(self) -> u64 {
        const { assert!(13 + Param::COUNT <= ROLES) };
        1 << match self {
            Self::Source => 0,
            Self::Length => 1,
            Self::Offset => 2,
            Self::Beat => 3,
            Self::Reset => 4,
            Self::Pitch => 5,
            Self::Octave => 6,
            Self::Chord => 7,
            Self::ReverbAmount => 8,
            Self::ReverbSeconds => 9,
            Self::MidiChannel => 10,
            Self::Keys => 11,
            Self::Program => 12,
            Self::Param(param) => 13 + param as u32,
        }
    }
}

/// How the numbers of [`Role::Source`] are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Naming {
    #[default]
    Synth,
    /// An index that a name was resolved to, or a [`drum_code`].
    SampleName,
    /// An index that the snippet worked out.
    SampleIndex,
}

/// What stands for a drum of the kit among the indices of samples. It is its own inverse.
pub fn drum_code(index: f64) -> f64 {
    -1.0 - index
}

/// How the numbers of [`Role::Pitch`] are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pitching {
    #[default]
    Interval,
    Midi,
    Hertz,
    /// A Betablocker thread's: a MIDI note up to 255, moved into the scale.
    Byte,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    role: Role,
    start: u32,
    end: u32,
    origin: Option<Origin>,
}

#[derive(Clone, Debug, Default)]
pub struct Pattern {
    pub naming: Naming,
    pub pitching: Pitching,
    pub trigger: Option<bool>,
    entries: Reserved<Entry>,
    values: Reserved<f64>,
    /// The roles that have an entry, and those whose ring is empty, which silences the voice.
    filled: u64,
    hollow: u64,
}

impl Pattern {
    /// With room for so many numbers in all.
    pub fn new(room: usize) -> Self {
        Self { entries: Reserved::new(ROLES.min(room)), values: Reserved::new(room), ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.values.clear();
        (self.pitching, self.trigger, self.filled, self.hollow) = (Pitching::default(), None, 0, 0);
    }

    /// A later ring for the same role takes the earlier one's place. False when there is no room.
    #[inline]
    pub fn set(&mut self, role: Role, ring: &[f64], origin: Option<Origin>) -> bool {
        self.remove(role);
        if ring.is_empty() {
            self.hollow |= role.bit();
            return true;
        }
        if ring.len() > self.values.capacity() - self.values.len() || self.entries.len() == self.entries.capacity() {
            return false;
        }
        let start = self.values.len() as u32;
        match ring {
            [one] => self.values.push(*one),
            _ => self.values.extend_from_slice(ring),
        }
        self.entries.push(Entry { role, start, end: self.values.len() as u32, origin });
        self.filled |= role.bit();
        true
    }

    /// Whether the role has been set, even to an empty ring.
    #[inline]
    pub fn has(&self, role: Role) -> bool {
        (self.filled | self.hollow) & role.bit() != 0
    }

    #[inline]
    pub fn remove(&mut self, role: Role) {
        if self.has(role) {
            self.entries.retain(|entry| entry.role != role);
            (self.filled, self.hollow) = (self.filled & !role.bit(), self.hollow & !role.bit());
        }
    }

    /// Keeps one element of a ring, which then no longer advances.
    pub fn narrow(&mut self, role: Role, index: u32) {
        if let Some(entry) = self.entries.iter_mut().find(|entry| entry.role == role) {
            let start = entry.start + index % (entry.end - entry.start);
            *entry = Entry { role, start, end: start + 1, origin: None };
        }
    }

    /// Forgets which literals its rings came from, when the code has changed under it.
    pub fn forget_origins(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.origin = None);
    }

    /// Whether it names a voice that can sound.
    pub fn sounds(&self) -> bool {
        !self.entries.is_empty() && self.hollow == 0
    }

    fn values_of(&self, entry: &Entry) -> &[f64] {
        &self.values[entry.start as usize..entry.end as usize]
    }

    /// Every ring, with the literal that it came from. None is empty.
    #[inline]
    pub fn rings(&self) -> impl Iterator<Item = (Role, &[f64], Option<Origin>)> {
        self.entries.iter().map(|entry| (entry.role, self.values_of(entry), entry.origin))
    }

    #[inline]
    pub fn ring(&self, role: Role) -> Option<&[f64]> {
        if self.filled & role.bit() == 0 {
            return None;
        }
        self.entries.iter().find(|entry| entry.role == role).map(|entry| self.values_of(entry))
    }

    #[inline]
    pub fn at(&self, role: Role, index: i64) -> Option<f64> {
        self.ring(role).map(|ring| element(ring, index))
    }

    /// Changes with all that it says of how a hit sounds.
    pub fn fingerprint(&self) -> u64 {
        let code = |role| match role {
            Role::Param(param) => Some(f64::from(param as u8)),
            Role::Source => Some(-1.0 - f64::from(self.naming as u8)),
            Role::Pitch => Some(-10.0 - f64::from(self.pitching as u8)),
            Role::Chord => Some(-20.0),
            Role::Program => Some(-21.0),
            _ => None,
        };
        let heard = self.rings().filter_map(|(role, ring, _)| Some(ring.iter().copied().chain([code(role)?])));
        fingerprint(heard.flatten().chain([self.trigger.is_some().into()]))
    }

    pub fn grid(&self) -> Option<Grid<'_>> {
        Some(Grid { lengths: self.ring(Role::Length)?, offsets: self.ring(Role::Offset).unwrap_or(&[0.0]) })
    }
}

impl State for Pattern {
    fn reset(&mut self) {
        self.clear();
    }

    /// The old pattern plays on until the new code's first tick.
    fn adopt(&mut self, old: &mut Self) {
        if old.values.capacity() >= self.values.capacity() {
            return std::mem::swap(self, old);
        }
        old.entries.iter().for_each(|entry| _ = self.set(entry.role, old.values_of(entry), None));
        (self.naming, self.pitching, self.trigger, self.hollow) = (old.naming, old.pitching, old.trigger, old.hollow);
    }

    fn heap_bytes(&self) -> usize {
        self.entries.heap_bytes() + self.values.heap_bytes()
    }
}

/// An element of a ring that is not empty.
#[inline]
pub fn element(ring: &[f64], index: i64) -> f64 {
    match ring {
        [one] => *one,
        _ => ring[index.rem_euclid(ring.len() as i64) as usize],
    }
}
