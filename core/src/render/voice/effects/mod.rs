//! What a voice's notes go through. A new effect is a file here that implements [`Effect`], named in the list below,
//! and the row of its call in `sound/calls.rs`.

mod clean_drive;
mod cutoffs;
mod delay;
mod drive;
mod effect;
mod filter;

pub(super) use effect::{Change, Tracks};

use super::context::VoiceClock;
use crate::chunk::Span;
use crate::dsp::Frame;
use crate::dsp::blocks::Row;
use crate::dsp::svf::Mode;
use crate::sound::VoiceNeeds;
use crate::state::state;
use cutoffs::Cutoff;
use effect::Effect;
use fearless_simd::Simd;

/// Declares [`Chain`], which passes each call on to its effects. Their types are known, so they are inlined into the
/// code for the processor's vectors.
macro_rules! chain {
    ($($name:ident: $type:ty,)*) => {
        /// The effects of one channel of one copy.
        #[derive(Clone)]
        pub(super) struct Chain {
            $($name: $type,)*
        }

        state!(Chain { $($name: nested,)* });

        /// Which of the effects a bank runs.
        #[derive(Clone, Copy, Default, PartialEq)]
        pub(super) struct EffectSet {
            $($name: bool,)*
        }

        /// The controls of each effect for a group of copies.
        #[derive(Clone)]
        pub(super) struct ChainTracks {
            $($name: Tracks,)*
        }

        state!(ChainTracks { $($name: nested,)* });

        impl EffectSet {
            /// Those that the code can turn on.
            pub fn new(needs: &VoiceNeeds) -> Self {
                Self { $($name: <$type>::is_allowed(needs),)* }
            }

            /// Adds what a chain is still using, so that it can fade out.
            pub fn include(&mut self, chain: &Chain, now: Frame) {
                $(self.$name |= chain.$name.is_in_use(now);)*
            }
        }

        impl ChainTracks {
            pub fn new(lanes: usize) -> Self {
                Self { $($name: Tracks::new(lanes),)* }
            }
        }

        impl Chain {
            pub fn new(needs: &VoiceNeeds, sample_rate: f32) -> Self {
                Self { $($name: Effect::new(needs, sample_rate),)* }
            }

            #[inline]
            pub fn follow(&mut self, change: &Change, allowed: EffectSet, running: EffectSet) {
                $(if running.$name {
                    self.$name.follow(change, allowed.$name && change.sound.has(<$type>::SWITCH));
                })*
            }

            pub fn cut(&mut self, now: Frame, sample_rate: f32) {
                $(self.$name.cut(now, sample_rate);)*
            }

            #[inline]
            pub fn begin_chunk(&mut self, running: EffectSet, clock: &VoiceClock) {
                $(if running.$name {
                    self.$name.begin_chunk(clock);
                })*
            }

            /// Says whether a tail still rings.
            #[inline]
            pub fn end_chunk(&mut self, running: EffectSet, now: Frame, sample_rate: f32) -> bool {
                $((running.$name && self.$name.end_chunk(now, sample_rate)))|*
            }

            /// Writes the controls for a span in which no event falls.
            #[inline(always)]
            pub fn trace<S: Simd>(
                &self, simd: S, running: EffectSet, start: Frame, span: &Span, tracks: &mut ChainTracks, lane: usize,
            ) {
                $(if running.$name {
                    self.$name.trace(simd, start, span, &mut tracks.$name, lane);
                })*
            }

            /// Runs the signals of the copies in `group`, one in each lane, through their chains.
            #[inline(always)]
            pub fn process<S: Simd>(
                simd: S, running: EffectSet, span: &Span, chains: &mut [Self], group: &[usize], signals: &mut [Row],
                tracks: &mut ChainTracks,
            ) {
                $(if running.$name {
                    let tracks = &mut tracks.$name;
                    <$type>::process_group(simd, span, chains, |chain| &mut chain.$name, group, signals, tracks);
                })*
            }
        }
    };
}

// In the order of the signal.
chain! {
    sweep: filter::Filter<cutoffs::Sweep>,
    lowpass: filter::Filter<cutoffs::Lowpass>,
    highpass: filter::Filter<cutoffs::Highpass>,
    bandpass: filter::Filter<cutoffs::Bandpass>,
    drive: drive::DriveEffect,
    clean_drive: clean_drive::CleanDrive,
    delay: delay::DelayEffect,
}

/// How many filters begin the chain.
pub(super) const FILTERS: usize = 4;

/// The mode of each of those that runs.
pub(super) type FilterModes = [Option<Mode>; FILTERS];

impl EffectSet {
    pub fn has_only_filters(self) -> bool {
        Self { sweep: false, lowpass: false, highpass: false, bandpass: false, ..self } == Self::default()
    }

    #[inline]
    pub fn filter_modes(self) -> FilterModes {
        [
            self.sweep.then_some(cutoffs::Sweep::MODE),
            self.lowpass.then_some(cutoffs::Lowpass::MODE),
            self.highpass.then_some(cutoffs::Highpass::MODE),
            self.bandpass.then_some(cutoffs::Bandpass::MODE),
        ]
    }
}

impl Chain {
    #[inline(always)]
    pub fn filters(&mut self) -> [filter::FilterParts<'_>; FILTERS] {
        [self.sweep.parts(), self.lowpass.parts(), self.highpass.parts(), self.bandpass.parts()]
    }
}
