//! The room's late reverberation, which stands for all the images beyond the traced order.
//!
//! Sound meets a wall once in each mean free path, 4 V / S, and keeps a share q of its energy: what the wall and the air
//! leave. That gives Eyring's decay. The images of one order together bring 16 π / S times the energy that the source
//! has at 1 m, times q for each wall. So those beyond order N bring 16 π q^(N + 1) / (S (1 - q)), and take over from the
//! traced ones after N + ½ mean free paths.

use std::f64::consts::{LN_10, PI};

use crate::acoustics::medium::iso::decibels_per_metre;
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::setup::Setup;
use crate::chunk::{CHUNK, Chunk, Span};
use crate::dsp::blocks::Row;
use crate::dsp::{BAND_HZ, Decay, LateReverb};
use crate::scene::{LawKind, Layout};
use crate::state::state;

/// The shortest and the longest time in which the tail falls by 60 dB.
const SECONDS: (f64, f64) = (0.02, 30.0);
/// The most energy that it has, as a factor on that of the source at 1 m. Only a tiny, hard room comes to it.
const LOUDEST: f64 = 100.0;
/// The tail sets in over this share of the time that it waits for, as the traced echoes thin out.
const BLEND: f64 = 0.7;

/// What the tail depends on that can change while a scene plays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TailConditions {
    /// A factor on travel time.
    pub slowness: f64,
    /// The highest order that the load allows. The tail makes up for the echoes that are left out.
    pub allowed: usize,
}

/// Metres after which the tail has half taken over.
fn handover(setup: &Setup) -> f64 {
    (setup.surfaces.tracing().order as f64 + 0.5) * setup.surfaces.mean_free_path()
}

/// Seconds over which it sets in.
fn width(setup: &Setup) -> f64 {
    (BLEND * handover(setup) / setup.law.speed).clamp(0.003, LateReverb::WIDEST)
}

/// The metres of the detour by which a source's sound reaches the tail.
pub fn detour(setup: &Setup) -> f64 {
    if !setup.surfaces.has_tail() {
        return 0.0;
    }
    (handover(setup) - LateReverb::onset(width(setup), setup.sample_rate) * setup.law.speed).max(0.0)
}

/// A room in the terms of the formulas.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Hall {
    order: usize,
    /// For each band, the nepers of energy that are lost in a mean free path, and the seconds that it takes.
    loss: [f64; 3],
    seconds: [f64; 3],
    /// What the air takes beyond that at [`Decay::AIR_HZ`], in nepers per second.
    air: f64,
    /// The energy of one order of images before any loss.
    energy: f64,
    width: f64,
}

impl Hall {
    fn new(setup: &Setup) -> Self {
        let (surfaces, medium) = (&setup.surfaces, Medium::new(setup));
        let (room, path) = (surfaces.room.unwrap_or_default(), surfaces.mean_free_path());
        let absorption = if setup.law.kind == LawKind::Flat { 0.0 } else { setup.law.absorption };
        let air = |hz: f64| absorption * decibels_per_metre(hz) * LN_10 / 10.0;
        // Above the mids the air is a low-pass of its own, which takes a little from the mids too.
        let square = (BAND_HZ[1] / Decay::AIR_HZ).powi(2);
        let further = (air(Decay::AIR_HZ) - air(BAND_HZ[1])) / (1.0 - square);
        let per_metre = |hz: f64| air(hz.min(BAND_HZ[1])) - further * (hz.min(BAND_HZ[1]) / Decay::AIR_HZ).powi(2);
        let speed = |hz: f64| {
            let factor = medium.bands.map(|bands| bands.speeds[bands.edges.partition_point(|edge| *edge <= hz)]);
            setup.law.speed * factor.unwrap_or(1.0)
        };
        // Another rolloff than 1 changes the level as it does that of the last traced echoes.
        let spreading = handover(setup) * handover(setup).max(1.0).powf(-setup.law.rolloff);
        Self {
            order: room.order,
            loss: [0, 1, 2].map(|band| -(1.0 - room.absorption[band]).ln() + per_metre(BAND_HZ[band]).max(0.0) * path),
            seconds: BAND_HZ.map(|hz| path / speed(hz)),
            air: further * speed(Decay::AIR_HZ),
            energy: 16.0 * PI / surfaces.area() * spreading * spreading,
            width: width(setup),
        }
    }

    fn decay(&self, conditions: TailConditions) -> Decay {
        let mut decay = Decay { air: self.air / conditions.slowness, ..Decay::default() };
        let (slowest, fastest) = (6.0 * LN_10 / SECONDS.1, 6.0 * LN_10 / SECONDS.0);
        let walls = (self.order.min(conditions.allowed) + 1) as f64;
        for band in 0..3 {
            let (loss, seconds) = (self.loss[band], self.seconds[band] * conditions.slowness);
            decay.rate[band] = (loss / seconds).clamp(slowest, fastest);
            let orders = (-walls * loss).exp() / -(-loss.max(slowest * seconds)).exp_m1();
            decay.energy[band] = (self.energy * orders).min(LOUDEST);
        }
        decay
    }
}

/// The tail of one mix. It is linear, so the tails of stems add up to that of their sum.
#[derive(Clone)]
pub struct Tail {
    hall: Hall,
    /// The decay, and what it was worked out for.
    decay: Option<(TailConditions, Decay)>,
    reverb: LateReverb,
}

state!(Tail { hall: fixed, decay: value + no_adopt, reverb: nested });

impl Tail {
    /// `None` where the scene has none.
    pub fn new(setup: &Setup) -> Option<Box<Self>> {
        let tail =
            || Box::new(Self { hall: Hall::new(setup), decay: None, reverb: LateReverb::new(setup.sample_rate) });
        setup.surfaces.has_tail().then(tail)
    }

    /// Whether it has anything more to give.
    pub fn is_ringing(&self) -> bool {
        self.reverb.outputs().is_some()
    }

    /// Takes a span of what the sources send to it.
    pub fn feed(&mut self, span: &Span, sent: &Chunk) {
        self.reverb.feed(span, sent);
    }

    /// Adds a span of a diffuse field to the channels of a layout's bed.
    pub fn add_to(&self, span: &Span, layout: Layout, bed: &mut [Chunk]) {
        for (channel, (sum, Row(output))) in bed.iter_mut().zip(self.reverb.outputs().into_iter().flatten()).enumerate()
        {
            let gain = layout.diffuse_gain(channel);
            sum[span.clone()].iter_mut().zip(&output[span.clone()]).for_each(|(sum, sample)| *sum += sample * gain);
        }
    }

    /// After each span.
    pub fn end(&mut self, span: &Span, conditions: TailConditions) {
        if span.end == CHUNK {
            self.decay.take_if(|(known, _)| *known != conditions);
            let (_, decay) = self.decay.get_or_insert_with(|| (conditions, self.hall.decay(conditions)));
            self.reverb.advance(decay, self.hall.width);
        }
    }

    /// Silences it at once.
    pub fn cut(&mut self) {
        self.reverb.sleep();
    }
}
