//! Takes the direct sound of one source to the two ears.

use std::sync::Arc;

use fearless_simd::{Level, dispatch};

use super::convolver::Convolver;
use crate::chunk::{CHUNK, Chunk, Span};
use crate::hrtf::Head;
use crate::state::state;

/// A pair of responses that follows a source.
///
/// A sound that begins has its own direction at once. From then on the responses reach, at the end of each chunk, the direction
/// that the chunk before ended on: that of this chunk may change when a path wakes in the middle of it.
#[derive(Clone)]
pub struct HeadFilter {
    head: Arc<Head>,
    input: Convolver,
    /// The responses at the end of this chunk, and at its start if it is `changing`.
    pair: Box<[f32]>,
    old_pair: Box<[f32]>,
    changing: bool,
    /// What `pair` is for. `None` while there is no sound.
    direction: Option<[f32; 3]>,
    /// The direction to go to in this chunk.
    next: Option<[f32; 3]>,
    /// Where the search for a direction starts.
    near: usize,
}

state!(HeadFilter {
    head: shared,
    input: nested,
    pair: scratch,
    old_pair: scratch,
    changing: value,
    direction: value,
    next: value,
    near: value,
}, after_adopt: Self::keep_responses);

impl HeadFilter {
    pub fn new(head: &Arc<Head>) -> Self {
        let pair: Box<[f32]> = vec![0.0; 2 * head.taps()].into();
        let input = Convolver::new(head.taps());
        Self {
            head: head.clone(),
            input,
            old_pair: pair.clone(),
            pair,
            changing: false,
            direction: None,
            next: None,
            near: 0,
        }
    }

    /// If the old one had another head, the next chunk fades from its responses to those of this one.
    fn keep_responses(&mut self, old: &mut Self) {
        let (taps, old_taps) = (self.pair.len() / 2, old.pair.len() / 2);
        for (new, old) in self.pair.chunks_exact_mut(taps).zip(old.pair.chunks_exact(old_taps)) {
            new.iter_mut().zip(old.iter().chain(std::iter::repeat(&0.0))).for_each(|(new, old)| *new = *old);
        }
        if self.head != old.head {
            self.next = self.next.or(self.direction);
            self.direction = self.direction.map(|_| [f32::MAX; 3]);
        }
    }

    pub fn is_ringing(&self) -> bool {
        !self.input.is_silent()
    }

    /// Adds a span of the sound to the two ears, and leaves their other frames undefined. It must be called for every span while it
    /// rings. `direction` is where the sound comes from at the end of this chunk, if any is arriving.
    #[inline(never)]
    pub fn add(&mut self, level: Level, sound: &Chunk, direction: Option<[f32; 3]>, span: &Span, ears: &mut [Chunk]) {
        dispatch!(level, simd => {
            self.input.write(span, sound);
            if !self.input.is_silent() {
                let wanted = if self.direction.is_none() { direction.or(Some([0.0; 3])) } else { self.next };
                self.next = None;
                if let Some(wanted) = wanted.filter(|wanted| Some(*wanted) != self.direction) {
                    self.changing = self.direction.replace(wanted).is_some();
                    std::mem::swap(&mut self.pair, &mut self.old_pair);
                    self.head.respond(wanted, &mut self.near, &mut self.pair);
                }
                if self.changing {
                    self.input.add_changing(simd, [&self.old_pair, &self.pair], span, ears);
                } else {
                    self.input.add(simd, &self.pair, span, ears);
                }
            }
            if span.end == CHUNK {
                self.input.end_chunk();
                (self.changing, self.next) = (false, direction);
                self.direction = self.direction.filter(|_| !self.input.is_silent());
            }
        });
    }
}
