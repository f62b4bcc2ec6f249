//! A crowd of plain voices, sixteen copies to a vector from oscillator to output.
//!
//! A voice is *plain* if its notes are the classic waves and its effects are filters. All of such a voice but the
//! filters' states is a function of the frame, which changes only at an event. So each copy's notes and effects stay
//! where they are, and the few numbers that a frame needs are copied to its *lane*. Between events a chunk touches only
//! the lanes, which lie together in memory. At an event, or when a glide or a note has ended, the lane is saved, the
//! copy is dealt with as any other, and the lane is loaded again.
//!
//! The arithmetic is that of `render.rs`, so a bank can change between the two ways with no effect on its sound.

mod filters;
mod group;
mod layer;
mod render;

use super::effects::EffectSet;
use crate::dsp::blocks::LANES;
use crate::sound::VoiceNeeds;
use crate::state::state;
use group::Group;
use layer::Layer;

use super::synths::WAVES;

/// With fewer copies than this, too much of each vector would be empty.
const FEWEST: usize = 8;

/// The lanes of all copies of a bank.
#[derive(Clone)]
pub(super) struct Lanes {
    /// Whether they are in use. If not, they hold nothing of value.
    pub is_active: bool,
    groups: Box<[Group]>,
    /// For each group in turn, a layer for each note that a copy can sound at once.
    layers: Box<[Layer]>,
    depth: usize,
}

// A swap exchanges them whole, or not at all.
state!(Lanes { is_active: value, groups: scratch, layers: scratch, depth: fixed });

impl Lanes {
    /// How many groups a bank has: none unless it is large and plain enough.
    fn groups(copies: usize, needs: &VoiceNeeds) -> Option<usize> {
        let is_plain = needs.channels() == 1
            && !needs.keys
            && !needs.slides()
            && !needs.kinds[WAVES..].contains(&true)
            && EffectSet::new(needs).has_only_filters();
        (copies >= FEWEST && is_plain).then(|| copies.div_ceil(LANES))
    }

    pub fn new(copies: usize, needs: &VoiceNeeds) -> Option<Box<Self>> {
        let (groups, depth) = (Self::groups(copies, needs)?, needs.slots());
        let layers = vec![Layer::default(); groups * depth].into();
        Some(Box::new(Self { is_active: false, groups: vec![Group::default(); groups].into(), layers, depth }))
    }

    /// What [`Lanes::new`] would allocate.
    pub fn bytes(copies: usize, needs: &VoiceNeeds) -> usize {
        let group = size_of::<Group>() + needs.slots() * size_of::<Layer>();
        Self::groups(copies, needs).map_or(0, |groups| size_of::<Self>() + groups * group)
    }

    /// Says that an event waits for a copy.
    #[inline]
    pub fn notice_event(&mut self, copy: usize) {
        self.groups[copy / LANES].waiting.set(copy % LANES, true);
    }

    /// The recent peak of a copy.
    #[inline]
    pub fn level(&self, copy: usize) -> f32 {
        self.groups[copy / LANES].levels[copy % LANES]
    }

    /// The pitch of a copy's newest note.
    #[inline]
    pub fn pitch(&self, copy: usize) -> f32 {
        self.groups[copy / LANES].pitches[copy % LANES]
    }

    #[inline(always)]
    fn group(&mut self, number: usize) -> (&mut Group, &mut [Layer]) {
        (&mut self.groups[number], &mut self.layers[number * self.depth..][..self.depth])
    }
}
