//! The sound that is in the air, in a form that gives any receiver its delays and gains sixteen at a time.
//!
//! An emitter is one line of a source, in one of its places. Its track is a cubic in the age of the sound, fitted anew
//! in every chunk, so a pair of emitter and receiver needs no memory.

use fearless_simd::{i32x16, prelude::*, u32x16};

use super::dulling::{DISTANCES, Loss};
use crate::acoustics::medium::shadow;
use crate::dsp::blocks::{F32x16, LANES};

/// Above this share of the speed of sound, the time of emission needs a step of Newton's method.
const SLOW: f32 = 0.01;
/// Metres within which a beam loses its direction, as on an exact path.
const BEAM_NEAR: f32 = 0.2;
/// The share of an emitter's span at which its beam is known for a second time.
pub const BEAM_SHARE: f32 = 0.5;

type Lanes = [f32; LANES];

/// Ages are frames before the end of this chunk, and places are metres from the hearers' centre.
#[derive(Clone, Copy)]
pub struct Emitter {
    pub source: u32,
    pub leader: u32,
    /// Its source times the law's bands, plus its band.
    pub line: u32,
    /// Whether this is the place from before its latest jump.
    pub is_former: bool,
    pub echoing: bool,
    /// For each axis, the terms of a cubic in the age over `span`.
    pub track: [[f32; 4]; 3],
    pub span: f32,
    /// Frames per metre.
    pub pace: f32,
    /// Its line has nothing older than this.
    pub oldest: f32,
    /// Round a jump: its share at the age 0, what a frame of age adds, and the least and the most of it.
    pub fade: Option<[f32; 4]>,
    /// Its gain to the side, and what the way's x and y add: now, and at [`BEAM_SHARE`].
    pub beam: Option<[[f32; 3]; 2]>,
    pub loss: Loss,
    /// Its recent power.
    pub strength: f32,
}

/// What the law is for all emitters.
#[derive(Clone, Copy, Default)]
pub struct Spreading {
    pub rolloff: f32,
    /// Frames.
    pub longest: f32,
    /// 2 where all bodies are at one height.
    pub axes: usize,
    /// The distances at which a [`Loss`] bends, and how many of them lie within the crowd.
    pub metres: [f32; DISTANCES],
    pub bends: usize,
}

/// A receiver at one moment.
#[derive(Clone, Copy, Default)]
pub struct Spot {
    pub position: [f32; 3],
    /// Frames before the end of this chunk.
    pub age: f32,
    /// No sound is louder than from this distance.
    pub nearest: f32,
}

/// What reaches a receiver from each emitter of a block, before air and walls have dulled it.
#[derive(Clone, Copy)]
pub struct Arrivals<S: Simd> {
    pub metres: F32x16<S>,
    pub delay: F32x16<S>,
    pub gain: F32x16<S>,
}

/// Emitters side by side, in the order of their sources.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Block {
    track: [[Lanes; 4]; 3],
    per_span: Lanes,
    pace: Lanes,
    oldest: Lanes,
    fade: [Lanes; 4],
    beam: [[Lanes; 3]; 2],
    air: [Lanes; DISTANCES],
    shadow: [Lanes; 2],
    pub strength: Lanes,
    /// 1 or 0.
    pub echoing: Lanes,
    pub source: [u32; LANES],
    pub leader: [u32; LANES],
    pub line: [u32; LANES],
    pub is_former: [bool; LANES],
    pub count: usize,
    is_fast: bool,
    has_jumps: bool,
    has_beams: bool,
}

impl Block {
    pub fn clear(&mut self) {
        (self.count, self.is_fast, self.has_jumps, self.has_beams) = (0, false, false, false);
        // The lanes that stay empty have no sound of any age.
        (self.oldest, self.source, self.line) = ([-1.0; LANES], [0; LANES], [0; LANES]);
    }

    #[inline(always)]
    pub fn push(&mut self, emitter: &Emitter) {
        let lane = self.count % LANES;
        let put =
            |rows: &mut [Lanes], values: &[f32]| rows.iter_mut().zip(values).for_each(|(row, it)| row[lane] = *it);
        put(self.track.as_flattened_mut(), emitter.track.as_flattened());
        put(&mut self.fade, &emitter.fade.unwrap_or([1.0, 0.0, 0.0, 1.0]));
        put(self.beam.as_flattened_mut(), emitter.beam.unwrap_or([[1.0, 0.0, 0.0]; 2]).as_flattened());
        put(&mut self.air, &emitter.loss.air);
        put(&mut self.shadow, &emitter.loss.shadow);
        (self.per_span[lane], self.pace[lane], self.oldest[lane]) =
            (emitter.span.recip(), emitter.pace, emitter.oldest);
        (self.strength[lane], self.echoing[lane]) = (emitter.strength, f32::from(emitter.echoing));
        (self.source[lane], self.leader[lane], self.line[lane]) = (emitter.source, emitter.leader, emitter.line);
        self.is_former[lane] = emitter.is_former;
        let fastest: f32 = emitter.track.iter().map(|[_, a, b, c]| a.abs() + 2.0 * b.abs() + 3.0 * c.abs()).sum();
        self.is_fast |= fastest * emitter.pace > SLOW * emitter.span;
        self.has_jumps |= emitter.fade.is_some();
        self.has_beams |= emitter.beam.is_some();
        self.count += 1;
    }

    #[inline(always)]
    pub fn arrivals<S: Simd>(&self, simd: S, law: &Spreading, spot: &Spot) -> Arrivals<S> {
        let (zero, pace, per_span) = (F32x16::splat(simd, 0.0), row(simd, &self.pace), row(simd, &self.per_span));
        let (mut way, mut square) = ([zero; 3], zero);
        for axis in (0..3).filter(|axis| *axis < 2 || law.axes == 3) {
            way[axis] = row(simd, &self.track[axis][0]) - spot.position[axis];
            square = way[axis].mul_add(way[axis], square);
        }
        // The travel time from where it is now tells where it was, as nearly as a slow source needs.
        let guess = square.sqrt();
        let along = (guess.mul_add(pace, spot.age) * per_span).min(1.0);
        let (mut square, mut receded) = (zero, zero);
        for axis in (0..3).filter(|axis| *axis < 2 || law.axes == 3) {
            let [_, a, b, c] = &self.track[axis];
            let (a, b, c) = (row(simd, a), row(simd, b), row(simd, c));
            way[axis] = c.mul_add(along, b).mul_add(along, a).mul_add(along, way[axis]);
            square = way[axis].mul_add(way[axis], square);
            if self.is_fast {
                receded = (c * 3.0).mul_add(along, b + b).mul_add(along, a).mul_add(way[axis], receded);
            }
        }
        let direct = square.sqrt();
        let mut metres = direct;
        if self.is_fast {
            let slope = (direct - receded * per_span * pace).max(direct.mul_add(0.2, 1e-6));
            metres = ((direct - guess) * direct / slope + guess).max(0.0);
        }
        let delay = (metres * pace).min(law.longest);
        let age = delay + spot.age;
        let far = metres.max(spot.nearest);
        let mut gain = if law.rolloff == 1.0 { far.recip() } else { power(far, -law.rolloff) };
        if self.has_jumps {
            let [start, rise, least, most] = &self.fade;
            gain *= age.mul_add(row(simd, rise), row(simd, start)).max(row(simd, least)).min(row(simd, most));
        }
        if self.has_beams {
            let (share, mut beam) = ((along * (1.0 / BEAM_SHARE)).min(1.5), [zero; 3]);
            for (part, beam) in beam.iter_mut().enumerate() {
                let now = row(simd, &self.beam[0][part]);
                *beam = (row(simd, &self.beam[1][part]) - now).mul_add(share, now);
            }
            gain *= (beam[0] - beam[1].mul_add(way[0], beam[2] * way[1]) / direct.max(BEAM_NEAR)).max(0.0).min(1.0);
        }
        Arrivals { metres, delay, gain: delay.simd_le(row(simd, &self.oldest)).select(gain, zero) }
    }

    /// About the greatest delay of an emitter.
    #[inline(always)]
    pub fn span(&self, lane: usize) -> usize {
        self.per_span[lane].recip() as usize
    }

    /// The emitters that are prefetched in one of so many turns.
    #[inline(always)]
    pub fn share(&self, turn: usize, turns: usize) -> std::ops::Range<usize> {
        turn * self.count / turns..((turn + 1) * self.count / turns).min(self.count)
    }

    /// The depth of each emitter's shadow, from a receiver's depths by source.
    #[inline(always)]
    pub fn depths<S: Simd>(&self, simd: S, by_source: &[u8]) -> F32x16<S> {
        let mut depths = [0; LANES];
        for (depth, source) in depths.iter_mut().zip(self.source) {
            *depth = by_source.get(source as usize).map_or(0, |depth| i32::from(*depth));
        }
        i32x16::load_array(simd, depths).to_float::<F32x16<S>>() * (1.0 / 255.0)
    }

    /// Takes the losses in the air and in shadows off the gains, and adds the shadows' lag to the delays.
    #[inline(always)]
    pub fn dull<S: Simd>(&self, simd: S, law: &Spreading, depths: Option<F32x16<S>>, arrivals: &mut Arrivals<S>) {
        let mut loss = row(simd, &self.air[0]);
        for (bend, metres) in self.air[1..].iter().zip(law.metres).take(law.bends) {
            loss = (arrivals.metres - metres).max(0.0).mul_add(row(simd, bend), loss);
        }
        if let Some(depths) = depths {
            loss = (depths * depths).mul_add(row(simd, &self.shadow[0]), loss * loss).sqrt();
            arrivals.gain *= shadow_gains(depths);
            arrivals.delay = depths.mul_add(row(simd, &self.shadow[1]), arrivals.delay).min(law.longest);
        }
        arrivals.gain /= loss.max(1.0);
    }

    /// Multiplies the gains of one source's emitters by a factor.
    #[inline(always)]
    pub fn scale<S: Simd>(&self, simd: S, source: u32, factor: f32, gains: F32x16<S>) -> F32x16<S> {
        u32x16::load_array_ref(simd, &self.source).simd_eq(source).select(gains * factor, gains)
    }
}

#[inline(always)]
pub fn row<S: Simd>(simd: S, lanes: &Lanes) -> F32x16<S> {
    F32x16::load_array_ref(simd, lanes)
}

/// What shadows of these depths leave of the lows.
#[inline(always)]
pub fn shadow_gains<S: Simd>(depths: F32x16<S>) -> F32x16<S> {
    depths.mul_add(shadow::gain(1.0) - 1.0, 1.0)
}

/// Of a positive base, to within 0.1 dB. A float's bits are nearly its logarithm, and a parabola mends most of the rest.
#[inline(always)]
fn power<S: Simd>(base: F32x16<S>, exponent: f32) -> F32x16<S> {
    const ONE: f32 = (1 << 23) as f32;
    let rough = base.bitcast::<i32x16<S>>().to_float::<F32x16<S>>().mul_add(1.0 / ONE, -127.0);
    let part = rough - rough.floor();
    let bow = part.mul_add(-0.1564, 0.4209) * (part - part * part);
    let logarithm = ((rough + bow) * exponent).max(-60.0);
    let part = logarithm - logarithm.floor();
    let bow = part.mul_add(0.0782, 0.3042) * (part - part * part);
    ((logarithm - bow + 127.0) * ONE).to_int::<i32x16<S>>().bitcast()
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::dsp::measure::levels;
    use crate::random::Random;

    const PACE: f32 = 140.0;
    const SPAN: f32 = 6000.0;

    /// Bisection in double precision.
    fn scalar(emitter: &Emitter, spot: &Spot, rolloff: f64) -> (f64, f64) {
        let metres = |delay: f64| {
            let along = (delay + f64::from(spot.age)) / f64::from(SPAN);
            let at = |terms: &[f32; 4]| terms.iter().rev().fold(0.0, |sum, term| sum * along + f64::from(*term));
            emitter
                .track
                .iter()
                .zip(spot.position)
                .map(|(terms, own)| (at(terms) - f64::from(own)).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        let (mut low, mut high) = (0.0, f64::from(SPAN));
        for _ in 0..50 {
            let middle = 0.5 * (low + high);
            *(if metres(middle) * f64::from(PACE) > middle { &mut low } else { &mut high }) = middle;
        }
        (low, metres(low).max(1.0).powf(-rolloff))
    }

    #[test]
    fn delays_and_gains_match_a_scalar_solution_at_every_vector_level() {
        let mut random = Random::new(1);
        // Metres in a span: a walk, and up to 30 m/s.
        for (moved, rolloff, frames) in [(0.05, 1.0, 0.1), (2.0, 1.0, 0.3), (0.05, 0.6, 0.1), (0.05, 2.5, 0.1)] {
            let mut draw = |most: f64| random.between(-most, most) as f32;
            let emitters = [(); LANES].map(|()| Emitter {
                source: 0,
                leader: 0,
                line: 0,
                is_former: false,
                echoing: false,
                track: [(); 3].map(|()| [draw(8.0), draw(moved), draw(0.1 * moved), draw(0.02 * moved)]),
                span: SPAN,
                pace: PACE,
                oldest: SPAN,
                fade: None,
                beam: None,
                loss: Loss { air: [0.0; DISTANCES], shadow: [0.0; 2] },
                strength: 0.0,
            });
            let mut block = Block::default();
            emitters.iter().for_each(|emitter| block.push(emitter));
            let law = Spreading { rolloff, longest: SPAN, axes: 3, ..Spreading::default() };
            let spot = Spot { position: [1.0, -2.0, 0.5], age: 32.0, nearest: 1.0 };
            for level in levels() {
                let (delays, gains) = dispatch!(level, simd => {
                    let arrivals = block.arrivals(simd, &law, &spot);
                    (*arrivals.delay, *arrivals.gain)
                });
                for (lane, emitter) in emitters.iter().enumerate() {
                    let (delay, gain) = scalar(emitter, &spot, rolloff.into());
                    assert!((f64::from(delays[lane]) - delay).abs() < frames, "{} for {delay}", delays[lane]);
                    assert!((f64::from(gains[lane]) / gain - 1.0).abs() < 0.005, "{} for {gain}", gains[lane]);
                }
            }
        }
    }
}
