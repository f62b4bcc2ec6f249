//! Sounds that overlap the current performance for a moment, so that no change of performance clicks.

use super::performance::{Inputs, Performance};
use crate::chunk::Span;
use crate::dsp::smoothstep;
use crate::host::Setup;
use crate::limits::EARS;
use crate::render::Buses;
use crate::sim::NoEvents;
use crate::units::Seconds;

/// How long the copies that a swap leaves behind take to fade.
const SWAP_FADE: Seconds = Seconds(0.02);
/// Frames for which a performance that is cut off fades out, and for which the one after it fades in. The second is
/// short because a downbeat may lie in it.
const TAIL: usize = 192;
const RISE: usize = 32;

/// Falls from 1 to 0 with no corner, as `done` goes from 0 to `length`.
fn fall(done: usize, length: usize) -> f32 {
    smoothstep(1.0 - done.min(length) as f32 / length.max(1) as f32, 1.0)
}

/// Adds a span of one performance's buses to a span of another's, from `skipped` frames into that. Their chunks need not
/// be in step.
fn add(from: &mut Buses, own: &Span, to: &mut Buses, span: &Span, skipped: usize, gain: impl Fn(usize) -> f32) {
    let pairs = from.all().iter_mut().map(|bus| bus.sound()).zip(to.all()).filter(|(from, _)| !from.is_empty());
    for (from, to) in pairs.flat_map(|(from, to)| from.iter().zip(to.open(span))) {
        let pairs = from[own.clone()].iter().zip(&mut to[span.start + skipped..]).enumerate();
        pairs.for_each(|(index, (sample, sum))| *sum += sample * gain(index));
    }
}

/// What a swap left behind, fading out.
pub(super) struct Outgoing {
    pub performance: Box<Performance>,
    done: usize,
}

impl Outgoing {
    pub fn new(performance: Box<Performance>) -> Self {
        Self { performance, done: 0 }
    }

    /// Adds itself to a span of the mix, and says whether it has faded out.
    pub fn add_to(&mut self, mix: &mut Buses, span: &Span, inputs: Inputs<'_>) -> bool {
        let length = self.performance.clock.frames_of(SWAP_FADE).0 as usize;
        let own = self.performance.ring_out(span.len(), inputs);
        add(self.performance.renderer.buses(), &own, mix, span, 0, |index| fall(self.done + index, length));
        self.done += span.len();
        self.done >= length
    }
}

/// A cue that fades in while the current performance fades out, and takes its place when that is done.
pub(super) struct Incoming {
    /// None where the song goes back to its top, before which there is silence.
    pub performance: Option<Box<Performance>>,
    /// Whether it ends on the wrap of a loop.
    pub wraps: bool,
    length: usize,
    done: usize,
}

impl Incoming {
    pub fn new(performance: Option<Box<Performance>>, wraps: bool, length: usize) -> Self {
        Self { performance, wraps, length, done: 0 }
    }

    /// The frames until it takes over.
    pub fn left(&self) -> usize {
        self.length.saturating_sub(self.done)
    }

    pub fn add_to(&mut self, mix: &mut Buses, span: &Span, inputs: Inputs<'_>) {
        for ear in mix.all().iter_mut().flat_map(|bus| bus.sound()) {
            ear[span.clone()].iter_mut().zip(self.done..).for_each(|(sample, done)| *sample *= fall(done, self.length));
        }
        let mut played = 0;
        while let Some(cue) = self.performance.as_mut().filter(|_| played < span.len()) {
            let own = cue.play(span.len() - played, Inputs { offset: inputs.offset + played, ..inputs }, &mut NoEvents);
            let gain = |index| 1.0 - fall(self.done + played + index, self.length);
            add(cue.renderer.buses(), &own, mix, span, played, gain);
            played += own.len();
        }
        self.done += span.len();
    }
}

/// The last moment of a performance that is cut off with no warning. It is rendered at once, since the memory of that
/// performance may be needed for the next.
pub(super) struct Tail {
    buses: Box<[[[f32; TAIL]; EARS]]>,
    done: usize,
    /// Whether the next performance begins in the middle of its sound.
    rises: bool,
}

impl Tail {
    /// One that is over.
    pub fn new(setup: Setup) -> Self {
        Self { buses: vec![[[0.0; TAIL]; EARS]; 1 + setup.stems.count()].into(), done: TAIL, rises: false }
    }

    pub fn take_from(&mut self, old: &mut Performance, inputs: Inputs<'_>, rises: bool) {
        (self.done, self.rises) = (0, rises);
        self.buses.as_flattened_mut().as_flattened_mut().fill(0.0);
        let mut rendered = 0;
        while rendered < TAIL {
            let span = old.ring_out(TAIL - rendered, Inputs { offset: inputs.offset + rendered, ..inputs });
            let buses = self.buses.iter_mut().zip(old.renderer.buses().all());
            for (ear, mix) in buses.flat_map(|(tail, bus)| tail.iter_mut().zip(bus.sound())) {
                ear[rendered..][..span.len()].copy_from_slice(&mix[span.clone()]);
            }
            rendered += span.len();
        }
    }

    pub fn cut(&mut self) {
        self.done = TAIL;
    }

    pub fn is_over(&self) -> bool {
        self.done >= TAIL
    }

    pub fn add_to(&mut self, mix: &mut Buses, span: &Span) {
        if self.is_over() {
            return;
        }
        let buses = mix.all().iter_mut().zip(&self.buses);
        for (ear, tail) in buses.flat_map(|(bus, tail)| bus.open(span).iter_mut().zip(tail)) {
            for (sample, done) in ear[span.clone()].iter_mut().zip(self.done..TAIL) {
                let risen = if self.rises { 1.0 - fall(done, RISE) } else { 1.0 };
                *sample = *sample * risen + tail[done] * fall(done, TAIL);
            }
        }
        self.done += span.len();
    }
}
