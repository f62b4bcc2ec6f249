//! A plucked string: a tuned delay loop with a low-pass in it (Karplus and Strong, 1983; Jaffe and Smith, 1983).

use super::synth::{Cue, Ending, Play, Synth};
use crate::chunk::Chunk;
use crate::dsp::{DcBlocker, Frame, Glide, approach, lagrange, touched};
use crate::random::Random;
use crate::sound::Param;
use crate::state::state;
use crate::warning::Warning;
use std::f32::consts::{LN_10, TAU};

/// Lower notes play at this pitch.
const LOWEST_HZ: f32 = 24.0;
const TOO_LOW: Warning = Warning::new("a pluck of {} Hz is under the lowest string, so it plays at {} Hz");
/// The loop needs a few frames.
const SHORTEST_PERIOD: f32 = 4.0;
/// With no damping and with full damping: the seconds in which the fundamental of middle C falls by 60 dB, and those
/// in which 4 kHz does.
const RING: (f32, f32) = (8.0, 0.25);
const TREBLE_RING: (f32, f32) = (2.5, 0.02);
/// Where along the string it is plucked. No low harmonic has a node there.
const PLACE: f32 = 0.214;
const NOISE: f32 = 0.35;
/// A continuous voice is plucked again after this share of its fall by 60 dB.
const AGAIN: f32 = 0.15;

#[derive(Clone)]
pub struct Pluck {
    line: Box<[f32]>,
    write: usize,
    /// The loop's delay in frames, less that of its filter.
    delay: Glide,
    pole: Glide,
    gain: Glide,
    filtered: f32,
    blocker: DcBlocker,
    period: f32,
    /// Frames in which the fundamental falls by 60 dB.
    ring: f32,
    /// How far it has fallen, as a multiple of that.
    faded: f32,
    sustained: bool,
    /// Frames since the pluck, and the period that it was made for.
    age: f32,
    plucked_period: f32,
    force: [f32; 2],
    softness: f32,
    random: Random,
}

state!(Pluck {
    line: buffer,
    write: value,
    delay: value,
    pole: value,
    gain: value,
    filtered: value,
    blocker: nested,
    period: value(SHORTEST_PERIOD),
    ring: value(1.0),
    faded: value,
    sustained: value,
    age: value,
    plucked_period: value(SHORTEST_PERIOD),
    force: value,
    softness: value,
    random: value,
});

fn line_frames(sample_rate: f32) -> usize {
    ((sample_rate / LOWEST_HZ) as usize + 4).next_power_of_two()
}

fn period_of(cue: &Cue) -> f32 {
    (cue.sample_rate / (cue.hz as f32).max(LOWEST_HZ)).max(SHORTEST_PERIOD)
}

impl Synth for Pluck {
    type Shared = ();
    const ENDING: Ending = Ending::ByItself;

    fn new(sample_rate: f32) -> Self {
        let (delay, pole, gain) = Default::default();
        Self {
            line: touched(line_frames(sample_rate)),
            write: 0,
            delay,
            pole,
            gain,
            filtered: 0.0,
            blocker: DcBlocker::new(sample_rate),
            period: SHORTEST_PERIOD,
            ring: 1.0,
            faded: 0.0,
            sustained: false,
            age: 0.0,
            plucked_period: SHORTEST_PERIOD,
            force: [0.0; 2],
            softness: 0.0,
            random: Random::default(),
        }
    }

    fn start(&mut self, cue: &Cue, sustained: bool, random: Random) {
        (self.sustained, self.random, self.plucked_period) = (sustained, random, period_of(cue));
    }

    fn change(&mut self, cue: &Cue) {
        if cue.hz > 0.0 && cue.hz < LOWEST_HZ.into() {
            cue.warnings.raise(TOO_LOW.with([cue.hz, LOWEST_HZ.into()]));
        }
        let (damping, rate, period) = (cue.sound.get(Param::Damping), cue.sample_rate, period_of(cue));
        let between = |(open, muted): (f32, f32)| open * (muted / open).powf(damping);
        let hz = rate / period;
        // High strings ring less long.
        self.ring = between(RING) * (262.0 / hz).powf(0.35) * rate;
        self.period = period;
        self.softness = approach(f64::from(1.0 / (TAU * (2.0 * hz + between((9000.0, 900.0))))), rate.into()) as f32;

        // A one-pole filter loses `spread * omega² / 2` nepers a pass, where `spread` is `pole / (1 - pole)²`. It may
        // not take more from the fundamental than that is meant to lose.
        let (omega, treble) = (TAU / period, TAU * 4000.0 / rate);
        let loss = 3.0 * LN_10 * period / self.ring;
        let treble_loss = 3.0 * LN_10 / (between(TREBLE_RING) * hz);
        let spread = (2.0 * treble_loss / (treble * treble)).min(1.8 * loss / (omega * omega));
        let pole = 2.0 * spread / (1.0 + 2.0 * spread + (1.0 + 4.0 * spread).sqrt());
        let (imaginary, real) = (pole * omega.sin(), 1.0 - pole * omega.cos());
        let kept = (1.0 - pole) / imaginary.hypot(real);
        cue.steer(&mut self.delay, period - imaginary.atan2(real) / omega);
        cue.steer(&mut self.pole, pole);
        cue.steer(&mut self.gain, ((-loss).exp() / kept).min(0.9999));
    }

    fn render(&mut self, (): &mut (), play: &Play, out: &mut Chunk) {
        let mask = self.line.len() - 1;
        let is_steady =
            [self.delay, self.pole, self.gain].iter().all(|glide| glide.rests_at(glide.target(), play.start));
        let (mut tuning, mut filtered, mut write) = (self.tuning(play.start), self.filtered, self.write);
        for offset in play.span.clone() {
            if !is_steady {
                tuning = self.tuning(play.time(offset));
            }
            let Tuning { whole, weights: [a, b, c, d], pole } = tuning;
            let frame = |back: usize| self.line[write.wrapping_sub(whole + back - 1) & mask];
            // The offset keeps the loop from decaying into denormal numbers.
            filtered = filtered * pole + ((frame(0) * a + frame(1) * b) + (frame(2) * c + frame(3) * d) + 1e-20);
            out[offset] = filtered + self.excite();
            self.line[write & mask] = out[offset];
            write = write.wrapping_add(1);
        }
        (self.filtered, self.write) = (filtered, write);
        self.blocker.process(&mut out[play.span.clone()], play.resumed);
        if play.span.end == out.len() {
            self.faded += out.len() as f32 / self.ring;
            if self.sustained && self.faded > AGAIN {
                (self.faded, self.age, self.plucked_period) = (0.0, 0.0, self.period);
            }
        }
    }

    fn is_over(&self) -> bool {
        self.faded > 1.7
    }
}

/// The loop at one moment: four taps around its delay, scaled by its gain, and then its filter.
#[derive(Clone, Copy)]
struct Tuning {
    whole: usize,
    weights: [f32; 4],
    pole: f32,
}

impl Pluck {
    #[inline]
    fn tuning(&self, time: Frame) -> Tuning {
        let (delay, pole) = (self.delay.at(time).max(2.0), self.pole.at(time));
        let (whole, gain) = (delay as u32, self.gain.at(time) * (1.0 - pole));
        Tuning { whole: whole as usize, weights: lagrange(delay - whole as f32).map(|weight| weight * gain), pole }
    }

    /// One period of the pulse that an ideal string exerts on its bridge, softened, with the scrape of the pick.
    #[inline]
    fn excite(&mut self) -> f32 {
        let (age, period) = (self.age, self.plucked_period);
        if age > period && self.force[1].abs() < 1e-9 {
            return 0.0;
        }
        self.age += 1.0;
        // The share of this frame that lies before a time, so that the pulse has no offset at any pitch.
        let before = |time: f32| (time - age).clamp(0.0, 1.0);
        let scrape = NOISE * self.random.between(-1.0, 1.0) as f32;
        let push = before(PLACE * period) + (scrape - PLACE) * before(period);
        self.force[0] += (push - self.force[0]) * self.softness;
        self.force[1] += (self.force[0] - self.force[1]) * self.softness;
        self.force[1]
    }
}
