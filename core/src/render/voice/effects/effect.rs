//! What an effect implements.

use crate::chunk::{Chunk, Span};
use crate::dsp::blocks::{LANES, Row};
use crate::dsp::{Frame, Glide, frames};
use crate::render::voice::context::VoiceClock;
use crate::sound::{Param, Sound, VoiceNeeds};
use crate::state::{State, state};
use fearless_simd::Simd;

/// How many values of an effect can move within a chunk.
pub const CONTROLS: usize = 3;
/// Milliseconds in which an effect comes in or goes out.
const SWITCH: f32 = 10.0;

/// New settings for the effects of one channel.
pub struct Change<'a> {
    pub sound: &'a Sound,
    /// Whether a note is struck with them.
    pub strikes: bool,
    /// The share of the sound that this channel carries.
    pub share: f32,
    /// When, from the start of the chunk.
    pub offset: usize,
    /// The frames in which to get there: none if the voice is silent.
    pub glide: Frame,
    pub clock: &'a VoiceClock<'a>,
}

impl Change<'_> {
    pub fn now(&self) -> Frame {
        self.clock.start + self.offset as Frame
    }

    /// The frames in which to turn an effect on or off with no click.
    pub fn switch(&self) -> Frame {
        if self.glide == 0 { 0 } else { frames(SWITCH, self.clock.sample_rate) }
    }
}

/// One effect on one channel of one copy. Only `new` may allocate, and the output may not depend on how a chunk is
/// split into spans.
pub trait Effect: State + Clone + Send {
    /// The parameter that turns it on. It runs only for an agent whose code can give that.
    const SWITCH: Param;
    /// Which controls are fades between 0 and 1, and so should have no corner at either end.
    const FADES: [bool; CONTROLS] = [false; CONTROLS];

    /// Whether code with these needs can turn it on.
    fn is_allowed(needs: &VoiceNeeds) -> bool {
        needs.params.contains(Self::SWITCH)
    }

    fn new(needs: &VoiceNeeds, sample_rate: f32) -> Self;

    /// The values that [`Effect::process`] gets frame by frame.
    fn controls(&self) -> &[Glide; CONTROLS];

    /// Sets the controls off for new settings. Unless it is `on`, it should fade until it changes nothing.
    fn follow(&mut self, change: &Change, on: bool);

    /// Whether it is on, fading or ringing, and so must go on running under code that no longer has it.
    fn is_in_use(&self, now: Frame) -> bool;

    /// Changes a span of `signal`. It may write anything to the other frames.
    fn process<S: Simd>(&mut self, simd: S, span: &Span, signal: &mut Row, controls: [&Row; CONTROLS]);

    /// Follows the transport.
    fn begin_chunk(&mut self, _clock: &VoiceClock) {}

    /// Says whether a tail still rings, which keeps the voice awake.
    fn end_chunk(&mut self, _now: Frame, _sample_rate: f32) -> bool {
        false
    }

    /// Ends a long tail within the fade of a cut.
    fn cut(&mut self, _now: Frame, _sample_rate: f32) {}

    /// Writes its controls for a span in which no event falls.
    #[inline(always)]
    fn trace<S: Simd>(&self, simd: S, start: Frame, span: &Span, tracks: &mut Tracks, lane: usize) {
        tracks.write(simd, self.controls(), Self::FADES, start, span, lane);
    }

    /// Processes a lane for each copy in `group`. `pick` finds the effect in a copy's chain.
    #[inline(always)]
    fn process_group<S: Simd, C>(
        simd: S,
        span: &Span,
        chains: &mut [C],
        pick: impl Fn(&mut C) -> &mut Self,
        group: &[usize],
        signals: &mut [Row],
        tracks: &mut Tracks,
    ) {
        for (lane, (&copy, signal)) in group.iter().zip(signals).enumerate() {
            let controls = std::array::from_fn(|control| &tracks.of(control)[lane]);
            pick(&mut chains[copy]).process(simd, span, signal, controls);
        }
    }
}

/// The controls of one effect for a group of copies, frame by frame.
#[derive(Clone)]
pub struct Tracks {
    rows: Box<[Row]>,
    lanes: usize,
    /// A bit for each lane whose controls hold still all chunk, if the effect makes use of that. Its rows are then not
    /// written, and its first two controls are in `steady_values`.
    pub steady: u32,
    pub steady_values: [[f32; 2]; LANES],
}

state!(Tracks {
    rows: scratch,
    lanes: fixed,
    steady: value + no_reset + no_adopt,
    steady_values: value + no_reset + no_adopt,
});

impl Tracks {
    pub fn new(lanes: usize) -> Self {
        Self { rows: vec![Row::SILENT; CONTROLS * lanes].into(), lanes, steady: 0, steady_values: Default::default() }
    }

    /// One control in every lane.
    #[inline(always)]
    pub fn of(&self, control: usize) -> &[Row] {
        &self.rows[control * self.lanes..][..self.lanes]
    }

    #[inline(always)]
    pub fn row(&mut self, control: usize, lane: usize) -> &mut Chunk {
        &mut self.rows[control * self.lanes + lane].0
    }

    #[inline(always)]
    pub fn write<S: Simd>(
        &mut self,
        simd: S,
        controls: &[Glide; CONTROLS],
        fades: [bool; CONTROLS],
        start: Frame,
        span: &Span,
        lane: usize,
    ) {
        for (control, (glide, is_fade)) in controls.iter().zip(fades).enumerate() {
            if is_fade {
                glide.fill_eased(simd, start, span, self.row(control, lane));
            } else {
                glide.fill(simd, start, span, self.row(control, lane));
            }
        }
    }
}
