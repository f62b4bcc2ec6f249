//! Sixteen copies: how each is loaded into its lane and saved from it, and how all are played.

use super::filters::FilterLanes;
use super::layer::Layer;
use crate::chunk::{CHUNK, Span};
use crate::dsp::blocks::{F32x16, smoothstep};
use crate::dsp::lanes::{HORIZON, LaneChunk, LaneSet, PerLane, flush_lanes};
use crate::dsp::{Frame, Glide, GlideLanes};
use crate::render::voice::effects::{Chain, FILTERS, FilterModes};
use crate::render::voice::notes::{Notes, bits};
use crate::render::voice::status::Status;
use fearless_simd::prelude::*;

/// One copy's voice, where it lives.
pub struct Voice<'a> {
    pub status: &'a mut Status,
    pub notes: &'a mut Notes,
    pub chain: &'a mut Chain,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Group {
    pub awake: LaneSet,
    /// The lanes that have events in this chunk.
    pub waiting: LaneSet,
    /// Those with a cutoff that moves by itself, and is set anew in each chunk.
    pub sweeping: LaneSet,
    /// Those with the end of a stolen note to ease down, and those that are being cut or are coming back from that.
    stumped: LaneSet,
    gated: LaneSet,
    /// No awake lane's review is sooner.
    pub next_review: Frame,
    /// The meters.
    pub levels: PerLane<f32>,
    filters: [FilterLanes; FILTERS],
    /// The frame by which something has ended in each lane, so that it must be loaded again.
    pub reviews: PerLane<Frame>,
    /// That of each newest note in Hz, so that a snapshot need not visit the notes.
    pub pitches: PerLane<f32>,
    gate: GlideLanes,
    stump_fade: GlideLanes,
    stumps: PerLane<f32>,
}

impl Group {
    /// Copies a voice to its lane, in the chunk that begins at `start`.
    #[inline]
    pub fn load(&mut self, layers: &mut [Layer], lane: usize, voice: Voice<'_>, modes: FilterModes, start: Frame) {
        let Voice { status, notes, chain } = voice;
        // With no notes it may fall asleep at the end of any chunk.
        let mut review = if notes.live == 0 { start } else { start + HORIZON };
        let mut watch = |end: Frame| review = if end > start { review.min(end) } else { review };
        let mut layers = layers.iter_mut();
        for slot in bits(notes.live) {
            let (Some((note, phasor)), Some(layer)) = (notes.oscillator(slot), layers.next()) else { continue };
            let envelope = &note.envelope;
            layer.load(lane, note.kind, phasor, envelope, start);
            layer.last[lane] = note.last;
            [envelope.attack, envelope.release, envelope.fade, envelope.level].iter().for_each(|it| watch(it.end()));
            watch(if envelope.is_over(start) { start + 1 } else { phasor.end() });
        }
        layers.try_for_each(|layer| layer.clear(lane).then_some(()));

        let mut sweeps = false;
        for ((lanes, filter), _) in self.filters.iter_mut().zip(chain.filters()).zip(modes).filter(|it| it.1.is_some())
        {
            lanes.steer(lane, filter.controls, start);
            lanes.set_state(lane, *filter.svf);
            let [cutoff, damping, mix] = filter.controls.each_ref().map(Glide::end);
            let moves = filter.sweeps && !filter.controls[2].rests_at(0.0, start);
            [if moves { start } else { cutoff }, damping, mix].into_iter().for_each(&mut watch);
            sweeps |= moves;
        }

        let (stump, stump_fade) = notes.stump();
        self.stumps[lane] = stump;
        self.stump_fade.set(lane, stump_fade, start);
        self.gate.set(lane, status.gate, start);
        [stump_fade.end(), status.gate.end()].into_iter().for_each(watch);
        self.awake.set(lane, status.awake);
        self.sweeping.set(lane, status.awake && sweeps);
        self.stumped.set(lane, status.awake && !stump_fade.rests_at(0.0, start));
        self.gated.set(lane, status.awake && !status.gate.rests_at(1.0, start));
        self.levels[lane] = status.level;
        self.pitches[lane] = notes.pitch();
        self.reviews[lane] = review;
        self.next_review = if status.awake { self.next_review.min(review) } else { self.next_review };
    }

    /// Hands back what a lane has changed since it was loaded.
    #[inline]
    pub fn save(&self, layers: &[Layer], lane: usize, voice: Voice<'_>, modes: FilterModes) {
        let Voice { status, notes, chain } = voice;
        status.level = self.levels[lane];
        for (slot, layer) in bits(notes.live).zip(layers) {
            notes.slots[slot].iter_mut().for_each(|note| note.last = layer.last[lane]);
        }
        for ((lanes, filter), _) in self.filters.iter().zip(chain.filters()).zip(modes).filter(|it| it.1.is_some()) {
            *filter.svf = lanes.state(lane);
        }
    }

    /// Takes the controls of a lane's filters anew.
    #[inline]
    pub fn steer_filters(&mut self, lane: usize, chain: &mut Chain, modes: FilterModes, start: Frame) {
        for ((lanes, filter), _) in self.filters.iter_mut().zip(chain.filters()).zip(modes).filter(|it| it.1.is_some())
        {
            lanes.steer(lane, filter.controls, start);
        }
    }

    /// Writes a piece of the chunk that begins at `start`, in which no event falls. `gains` is scratch.
    #[inline(always)]
    pub fn play<S: Simd>(
        &mut self,
        simd: S,
        layers: &mut [Layer],
        modes: FilterModes,
        (start, piece): (Frame, &Span),
        [gains, out]: [&mut LaneChunk<S>; 2],
    ) {
        let frames = piece.start..piece.end.min(CHUNK);
        // Between hits there is mostly one steady note in each lane, which goes straight into the first filter.
        let mut modes = modes;
        if let [layer, next, ..] = layers
            && layer.is_steady()
            && !next.sounds()
            && !self.stumped.any()
            && let Some((lanes, mode)) = self.filters.iter_mut().zip(&mut modes).find(|(_, mode)| mode.is_some())
            && let Some(first) = *mode
            && let Some(mut filter) = lanes.steady(simd, first)
        {
            layer.play_through(simd, (start, piece), &mut filter, out);
            lanes.go_on_from(filter);
            *mode = None;
        } else {
            self.mix(simd, layers, (start, piece), [gains, &mut *out]);
        }
        for (filter, mode) in self.filters.iter_mut().zip(modes) {
            if let Some(mode) = mode {
                filter.process(simd, mode, start, piece, out);
            }
        }
        if self.gated.any() {
            let gate = self.gate.ramps(simd, start);
            for frame in frames.clone() {
                out[frame] *= smoothstep(gate.at(frame));
            }
        }
        let mut levels = self.levels.load(simd);
        for frame in frames {
            levels = levels.max(out[frame].abs());
        }
        self.levels.store(levels);
    }

    /// Writes the sum of each lane's notes.
    #[inline(always)]
    fn mix<S: Simd>(
        &self,
        simd: S,
        layers: &mut [Layer],
        (start, piece): (Frame, &Span),
        [gains, out]: [&mut LaneChunk<S>; 2],
    ) {
        let frames = piece.start..piece.end.min(CHUNK);
        for frame in frames.clone() {
            out[frame] = F32x16::splat(simd, 0.0);
        }
        for layer in layers {
            if !layer.sounds() {
                break;
            }
            layer.play(simd, start, piece, gains, out);
        }
        if self.stumped.any() {
            let (fade, stumps) = (self.stump_fade.ramps(simd, start), self.stumps.load(simd));
            for frame in frames {
                out[frame] += smoothstep(fade.at(frame)) * stumps;
            }
        }
    }

    /// Once per chunk. The meters fall by the factor `fall`.
    #[inline(always)]
    pub fn settle<S: Simd>(&mut self, simd: S, modes: FilterModes, fall: f32) {
        self.levels.store(flush_lanes(self.levels.load(simd) * fall));
        for (filter, mode) in self.filters.iter_mut().zip(modes) {
            if mode.is_some() {
                filter.settle(simd);
            }
        }
    }
}
