//! Work that the renderer leaves out, so that a live host keeps up.
//!
//! The engine says how much each agent may do. Which of its copies fall silent is decided here: the least audible.

use std::ops::Range;

use crate::limits::AGENTS;
use crate::protocol::VoiceAction;
use crate::sound::Param;
use crate::state::state;

/// Chunks between two reviews of which copies sound.
const REVIEW_CHUNKS: u32 = 128;
/// Reviews for which a copy keeps its claim after its last note: about eight seconds.
const CLAIM_REVIEWS: u8 = 48;
/// Reviews after which a silenced copy says again how loud it would be: about a second.
const RECHECK_REVIEWS: u8 = 6;
/// A silenced copy must be this many times as audible as one that sounds, to take its place.
const LOYALTY: f32 = 2.0;

/// What is left out. The default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shedding {
    /// The air is read at `normal` quality and not at `high`.
    pub quality: bool,
    /// The highest order of echoes that is traced. Those from painted and moving walls count as the first.
    pub order: Option<u8>,
    /// In the scene's order.
    pub agents: [AgentShedding; AGENTS],
}

/// The limits on one agent. `None` is no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AgentShedding {
    /// How many of its copies may sound.
    pub sounding: Option<u16>,
    /// How many of them may hear.
    pub hearers: Option<u16>,
    /// How many sources each of those may hear.
    pub heard: Option<u16>,
}

impl AgentShedding {
    /// How many sources a copy may hear.
    pub(super) fn heard_by(&self, copy: usize) -> Option<usize> {
        if self.hearers.is_some_and(|hearers| copy >= hearers.into()) { Some(0) } else { self.heard.map(usize::from) }
    }
}

/// One copy's wish to sound.
#[derive(Clone, Copy, Default)]
struct Claim {
    granted: bool,
    /// The reviews left until it lapses.
    reviews: u8,
    gain: f32,
}

/// Which copies of one agent may sound. A place that is free goes to the first who asks, and a review gives the places
/// to the most audible.
#[derive(Clone)]
pub(super) struct VoiceLimit {
    limit: Option<usize>,
    granted: usize,
    /// Chunks until the next review.
    wait: u32,
    claims: Box<[Claim]>,
    /// Each copy's audibility and number.
    ranks: Box<[(f32, u32)]>,
}

state!(VoiceLimit { limit: value, granted: value, wait: value, claims: buffer, ranks: scratch });

impl VoiceLimit {
    pub fn new(copies: &Range<usize>) -> Self {
        let claims = vec![Claim::default(); copies.len()].into();
        Self { limit: None, granted: 0, wait: 0, claims, ranks: vec![(0.0, 0); copies.len()].into() }
    }

    pub fn set(&mut self, limit: Option<usize>) {
        if self.limit.is_none() && limit.is_some() {
            self.claims.fill(Claim::default());
            self.granted = 0;
        }
        if std::mem::replace(&mut self.limit, limit) != limit {
            self.wait = 0;
        }
    }

    /// Whether a copy's voice may act.
    #[inline]
    pub fn admits(&mut self, copy: usize, action: &VoiceAction<'_>) -> bool {
        let Some(limit) = self.limit else { return true };
        let claim = &mut self.claims[copy];
        let sound = match *action {
            VoiceAction::Hit(sound) | VoiceAction::Hold(_, sound) | VoiceAction::Sustain(sound, _) => sound,
            VoiceAction::Modulate(..) => return claim.granted,
            VoiceAction::Release => return true,
        };
        (claim.reviews, claim.gain) = (CLAIM_REVIEWS, sound.get(Param::Gain));
        if !claim.granted && self.granted < limit {
            claim.granted = true;
            self.granted += 1;
        }
        claim.granted
    }

    /// Whether a copy has asked lately, and would be refused again. Now and then it may ask anew, to show its gain.
    #[inline]
    pub fn refuses(&self, copy: usize) -> bool {
        self.limit.is_some_and(|limit| {
            let claim = self.claims[copy];
            !claim.granted && self.granted >= limit && claim.reviews > CLAIM_REVIEWS - RECHECK_REVIEWS
        })
    }

    /// Once per chunk. True if it is time for a [review](Self::review).
    #[inline]
    pub fn is_due(&mut self) -> bool {
        self.wait = self.wait.saturating_sub(1);
        self.limit.is_some() && self.wait == 0
    }

    /// `level` gives a copy's recent peak, and `gain` what its distance leaves of that.
    pub fn review(&mut self, level: impl Fn(usize) -> f32, gain: impl Fn(usize) -> f32) {
        self.wait = REVIEW_CHUNKS;
        for ((claim, rank), copy) in self.claims.iter_mut().zip(&mut self.ranks).zip(0..) {
            let level = level(copy as usize);
            let loudness = if claim.reviews > 0 { claim.gain.max(1e-6) } else { level };
            let loyalty = if level > 0.0 || claim.granted { LOYALTY } else { 1.0 };
            *rank = (if loudness > 0.0 { loudness * loyalty * gain(copy as usize).max(1e-12) } else { 0.0 }, copy);
            *claim = Claim { granted: false, reviews: claim.reviews.saturating_sub(1), ..*claim };
        }
        let places = self.limit.unwrap_or(usize::MAX).min(self.ranks.len());
        if places < self.ranks.len() {
            self.ranks.select_nth_unstable_by(places, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        }
        self.granted = 0;
        for &(_, copy) in self.ranks[..places].iter().filter(|(audibility, _)| *audibility > 0.0) {
            self.claims[copy as usize].granted = true;
            self.granted += 1;
        }
    }

    /// The copies that may not sound.
    pub fn silenced(&self) -> impl Iterator<Item = usize> {
        self.claims.iter().enumerate().filter(|(_, claim)| !claim.granted).map(|(copy, _)| copy)
    }
}
