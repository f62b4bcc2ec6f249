//! Far sound for the hearers that need it at the audio rate.
//!
//! A region is a circle round a post, which stands still and mixes all sources. A hearer that finds no post near it sets
//! up a new one, and a post is given up when its last hearer has left. The radius grows and shrinks so that most posts
//! are in use, however the crowd is spread.

use fearless_simd::prelude::*;

use super::dulling::lag_of;
use super::emitters::{Block, Spot, row, shadow_gains};
use super::near::{Near, share};
use super::shadows::{Shadows, unshadowed};
use super::survey::{SPARE, Survey};
use super::tap::FarTap;
use crate::acoustics::crowding::Crowding;
use crate::acoustics::kernel::line::TravelLine;
use crate::acoustics::kernel::sweep::Aligned;
use crate::acoustics::path::tap::ReceiverView;
use crate::acoustics::source::AirSource;
use crate::chunk::{CHUNK, Chunk, SILENCE};
use crate::dsp::blocks::{F32x16, LANES, WHOLE, blocks, load, offsets, store};
use crate::dsp::{flush, prefetch};
use crate::point::Point3;
use crate::state::state;

/// Metres.
const LEAST_RADIUS: f64 = 0.05;
/// The factor by which the radius changes in a chunk.
const GROWTH: f64 = 1.02;
/// Chunks between two searches by a hearer that has found no post near it.
const SEARCH_CHUNKS: u64 = 8;
/// A post's low-pass is right for this square of a frequency, in radians per frame: 4 kHz at 48 kHz.
const REFERENCE: f32 = 0.27;
/// The variance that a tap's interpolation adds on average, in square frames.
const INTERPOLATION: f32 = 1.0 / 6.0;
/// The share of the way that a post's low-pass moves in a chunk, and the steps that the depth of a shadow does.
const DULLING_RATE: f32 = 0.05;
const SHADOW_STEP: u8 = 8;
/// The cache lines that a block's taps take.
const TAP_LINES: usize = (LANES * size_of::<FarTap>()).div_ceil(64) + 1;

#[derive(Clone, Copy)]
struct Post {
    /// Plain sources, and those that echo.
    sums: Aligned<2>,
    /// The power of all its taps, and what air and walls leave of that at the reference.
    powers: [[f32; LANES]; 2],
    position: Point3,
    /// The hearer that is nearest to it, and at what square of a distance. It has none while it is free.
    host: Option<(usize, f64)>,
    is_new: bool,
    any: bool,
    loop_gain: f32,
    lag: f32,
}

impl Default for Post {
    fn default() -> Self {
        let (powers, position, host, is_new, any, loop_gain, lag) = Default::default();
        Self { sums: Aligned([SILENCE; 2]), powers, position, host, is_new, any, loop_gain, lag }
    }
}

/// A hearer's place among the regions.
#[derive(Clone, Copy, Default)]
pub struct Seat {
    /// The post that it fades to, and the one that it fades from.
    posts: [Option<u8>; 2],
    /// Chunks of that fade that are still to come, at the start and the end of this chunk.
    left: [u8; 2],
    /// Of the low-pass of each sum.
    memory: [f32; 2],
}

#[derive(Clone)]
pub struct Regions {
    posts: Box<[Post]>,
    /// For each post, a tap on each line, and then one for each line's former place.
    taps: Box<[FarTap]>,
    lines: usize,
    /// For each post, the depth of each source's shadow. It follows its host's. Empty without walls.
    shadows: Box<[u8]>,
    radius: Option<f64>,
    /// Whether a hearer found no post near it, and none free.
    is_crowded: bool,
}

state!(Regions {
    posts: buffer,
    taps: buffer + no_reset,
    lines: fixed,
    shadows: buffer + no_reset,
    radius: value,
    is_crowded: value
});

impl Regions {
    pub fn new(sources: usize, bands: usize, shadows: bool) -> Self {
        let (posts, lines) = (Crowding::REGIONS, sources * bands);
        Self {
            posts: vec![Post::default(); posts].into(),
            taps: vec![FarTap::default(); 2 * posts * lines].into(),
            lines,
            shadows: unshadowed(if shadows { posts * sources } else { 0 }),
            radius: None,
            is_crowded: false,
        }
    }

    /// Starts a chunk with every post free, until it is [kept](Self::keep).
    pub fn begin(&mut self, survey: &Survey) {
        let (used, half) = (self.posts.iter().filter(|post| post.host.is_some()).count(), survey.bounds.half);
        let radius = match self.radius {
            Some(radius) if std::mem::take(&mut self.is_crowded) => radius * GROWTH,
            Some(radius) if (1..Crowding::REGIONS * 2 / 3).contains(&used) => radius / GROWTH,
            Some(radius) => radius,
            // That which would cover the hearers' box, or a row along it.
            None => (4.0 * half.x * half.y / Crowding::REGIONS as f64)
                .sqrt()
                .max(2.0 * half.length() / Crowding::REGIONS as f64),
        };
        self.radius = Some(radius.min(2.0 * half.length()).max(LEAST_RADIUS));
        self.posts.iter_mut().for_each(|post| (post.host, post.is_new) = (None, false));
    }

    /// Moves a hearer's fade on by a chunk, and keeps the posts that it needs.
    pub fn keep(&mut self, seat: &mut Seat, hearer: usize, position: Point3) {
        seat.left = [seat.left[1], seat.left[1].saturating_sub(1)];
        seat.posts[1] = seat.posts[1].filter(|_| seat.left[0] > 0);
        seat.posts.iter().flatten().for_each(|post| self.posts[usize::from(*post)].welcome(hearer, position));
    }

    /// After every hearer has kept its posts: moves one that has left its region, or takes one out that has no `position`.
    pub fn seat(
        &mut self,
        seat: &mut Seat,
        hearer: usize,
        position: Option<Point3>,
        view: &ReceiverView,
        was_silent: bool,
    ) {
        if seat.left[0] > 0 {
            return;
        }
        let post = position.and_then(|position| self.search(seat.posts[0], hearer, position, view.chunk));
        if post != seat.posts[0] {
            let left = if was_silent { [0; 2] } else { [view.medium.fade, view.medium.fade - 1] };
            *seat = Seat { posts: [post, seat.posts[0].filter(|_| !was_silent)], left, ..*seat };
        }
    }

    fn search(&mut self, own: Option<u8>, hearer: usize, position: Point3, chunk: u64) -> Option<u8> {
        let (radius, posts) = (self.radius?, &mut self.posts);
        let away = |post: &Post| (post.position - position).length();
        let from_own = own.map_or(f64::INFINITY, |own| away(&posts[usize::from(own)]));
        let waits = from_own < 2.0 * radius && !(chunk + hearer as u64).is_multiple_of(SEARCH_CHUNKS);
        if from_own <= radius || waits {
            return own;
        }
        let standing = posts.iter().enumerate().filter(|(_, post)| post.host.is_some());
        let nearest = standing.map(|(number, post)| (away(post), number)).min_by(|a, b| a.0.total_cmp(&b.0));
        let number = match (nearest, posts.iter().position(|post| post.host.is_none())) {
            (Some((metres, number)), _) if metres <= radius => number,
            (_, Some(free)) => {
                posts[free] = Post { position, is_new: true, ..Post::default() };
                free
            }
            (nearest, None) => {
                self.is_crowded = true;
                nearest?.1
            }
        };
        posts[number].welcome(hearer, position);
        Some(number as u8)
    }

    /// Mixes all sources at every post.
    #[inline(always)]
    pub fn mix<S: Simd>(
        &mut self,
        simd: S,
        survey: &Survey,
        view: &ReceiverView,
        sources: &[AirSource],
        shadows: Option<&Shadows>,
    ) {
        self.prepare(survey.bands, sources, shadows);
        let nearest = self.radius.unwrap_or(0.0).max(1.0) as f32;
        let used = self.posts.iter().filter(|post| post.host.is_some()).count();
        for (index, block) in survey.blocks().iter().enumerate() {
            let (next, mut turn) = (survey.blocks().get(index + 1), 0);
            let lines: [_; LANES] = std::array::from_fn(|lane| survey.line(block, lane, view, sources));
            for (number, (post, taps)) in self.posts.iter_mut().zip(self.taps.chunks_mut(2 * self.lines)).enumerate() {
                if post.host.is_none() {
                    continue;
                }
                if let Some(next) = next {
                    next.share(turn, used)
                        .for_each(|lane| prefetch_line(next, lane, used, survey.line(next, lane, view, sources)));
                    (0..TAP_LINES).for_each(|line| {
                        prefetch(
                            taps.as_ptr().wrapping_add(next.line[0] as usize).cast::<[u8; 64]>().wrapping_add(line),
                        )
                    });
                    turn += 1;
                }
                let depths = shadows.and_then(|_| self.shadows.get(number * sources.len()..));
                let (delays, gains) = post.aim(simd, block, survey, nearest, depths);
                for lane in 0..block.count.min(LANES) {
                    let tap = &mut taps[usize::from(block.is_former[lane]) * self.lines + block.line[lane] as usize];
                    tap.move_to(view.chunk, delays[lane], gains[lane]);
                    if tap.gain != [0.0; 2] {
                        tap.add(simd, lines[lane], [1.0; 2], &mut post.sums.0[usize::from(block.echoing[lane] > 0.0)]);
                        post.loop_gain += block.echoing[lane] * tap.gain[1];
                        post.any = true;
                    }
                }
            }
        }
        for post in self.posts.iter_mut().filter(|post| post.host.is_some() && post.any) {
            let [whole, left] = post.powers.map(|lanes| lanes.iter().sum::<f32>());
            let lag = if left > 0.0 { lag_of((whole / left - 1.0) / REFERENCE - INTERPOLATION) } else { 0.0 };
            post.lag =
                flush(post.lag + (lag - post.lag) * if post.is_new || survey.was_silent { 1.0 } else { DULLING_RATE });
        }
    }

    fn prepare(&mut self, bands: usize, sources: &[AirSource], shadows: Option<&Shadows>) {
        for (number, (post, taps)) in self.posts.iter_mut().zip(self.taps.chunks_mut(2 * self.lines)).enumerate() {
            let Some((host, _)) = post.host else { continue };
            (post.sums.0, post.powers, post.any, post.loop_gain) = ([SILENCE; 2], [[0.0; LANES]; 2], false, 0.0);
            if post.is_new {
                taps.fill(FarTap::default());
            }
            if let (Some(shadows), Some(depths)) = (shadows, self.shadows.get_mut(number * sources.len()..)) {
                let step = if post.is_new { u8::MAX } else { SHADOW_STEP };
                for (depth, wanted) in depths.iter_mut().zip(shadows.row(host)) {
                    *depth = (*wanted).min(depth.saturating_add(step)).max(depth.saturating_sub(step));
                }
            }
        }
        let jumped = sources.iter().enumerate().filter(|(_, source)| source.flags.jumped);
        for line in jumped.flat_map(|(number, _)| number * bands..(number + 1) * bands) {
            for taps in self.taps.chunks_mut(2 * self.lines) {
                taps[self.lines + line] = std::mem::take(&mut taps[line]);
            }
        }
    }

    /// Adds a hearer's far sources to its sums. If there are any, it gives the sum of the gains of those that echo.
    #[inline(always)]
    pub fn add<S: Simd>(
        &self,
        simd: S,
        (seat, near, own): (&mut Seat, &Near, usize),
        view: &ReceiverView,
        sources: &[AirSource],
        sums: &mut [Chunk; 2],
    ) -> Option<f32> {
        let bands = self.lines / sources.len();
        let (mut far, mut loop_gain, mut lag) = (Aligned([SILENCE; 2]), None::<f32>, 0.0);
        let leaving = seat.left.map(|left| share(left, view.medium));
        for (number, [from, to]) in seat.posts.into_iter().zip([leaving.map(|share| 1.0 - share), leaving]) {
            let Some(number) = number.map(usize::from).filter(|number| self.posts[*number].any) else { continue };
            let (post, taps) = (&self.posts[number], &self.taps[2 * number * self.lines..]);
            let (mut mix, mut gain) = (post.sums, post.loop_gain);
            let linked =
                std::iter::successors(Some(own), |source| sources[*source].next_linked.map(|next| next as usize));
            for (source, shares) in linked.map(|source| (source, [1.0; 2])).chain(near.shares(view.medium)) {
                let echoing = sources[source].flags.echoing;
                for band in 0..bands {
                    for tap in [0, self.lines].map(|first| &taps[first + source * bands + band]) {
                        if tap.is_heard(view.chunk) {
                            let line = sources[source].band(view.medium, band).0;
                            tap.add(simd, line, shares.map(|share| -share), &mut mix.0[usize::from(echoing)]);
                            gain -= f32::from(echoing) * shares[1] * tap.gain[1];
                        }
                    }
                }
            }
            for (channel, mix) in mix.0.iter().enumerate() {
                let far = &mut far.0[channel * usize::from(sources[own].flags.echoing)];
                for at in blocks(&WHOLE) {
                    let shares = offsets(simd, at).mul_add((to - from) / CHUNK as f32, from);
                    store(load(simd, mix, at).mul_add(shares, load(simd, far, at)), far, at);
                }
            }
            loop_gain = Some(loop_gain.unwrap_or(0.0).max(gain / bands as f32));
            lag += to * post.lag;
        }
        let pole = lag / (1.0 + lag);
        for ((far, sum), memory) in far.0.iter_mut().zip(sums).zip(&mut seat.memory) {
            if pole > 1e-3 && (*memory != 0.0 || *far != SILENCE) {
                for sample in far.iter_mut() {
                    // The offset keeps a decay clear of denormals.
                    *memory = *memory * pole + (*sample * (1.0 - pole) + 1e-20);
                    *sample = *memory;
                }
            }
            *memory = flush(far[CHUNK - 1]);
            sum.iter_mut().zip(far).for_each(|(sum, far)| *sum += *far);
        }
        loop_gain
    }

    /// Goes on with the posts of `old`. `kept` gives each source's number there.
    pub fn take_over(&mut self, old: &Self, kept: &[Option<u32>], bands: [usize; 2]) {
        self.posts.copy_from_slice(&old.posts);
        self.radius = old.radius;
        self.taps.fill(FarTap::default());
        let [sources, old_sources] = [self.lines / bands[0], old.lines / bands[1]];
        let kept = kept.iter().take(sources).enumerate().filter_map(|(source, was)| Some((source, (*was)? as usize)));
        for post in (0..Crowding::REGIONS).filter(|post| old.posts[*post].host.is_some()) {
            for (source, was) in kept.clone().filter(|(_, was)| *was < old_sources) {
                for (half, band) in
                    (2 * post..2 * post + 2).flat_map(|half| (0..bands[0]).map(move |band| (half, band)))
                {
                    if bands[0] == bands[1] {
                        self.taps[half * self.lines + source * bands[0] + band] =
                            old.taps[half * old.lines + was * bands[0] + band];
                    }
                }
                if let Some(depth) = self.shadows.get_mut(post * sources + source) {
                    *depth = old.shadows.get(post * old_sources + was).copied().unwrap_or(0);
                }
            }
        }
    }
}

/// Prefetches what so many posts will read of an emitter's line, unless that is only a small part of it.
#[inline(always)]
fn prefetch_line(block: &Block, lane: usize, posts: usize, line: &TravelLine) {
    let chunks = block.span(lane).saturating_sub(SPARE as usize) / CHUNK + 2;
    for chunk in 0..if chunks < 2 * posts { chunks } else { 0 } {
        let first = line.window(-((chunk * CHUNK) as isize)).as_ptr();
        blocks(&WHOLE).for_each(|at| prefetch(first.wrapping_add(at)));
    }
}

impl Post {
    fn welcome(&mut self, hearer: usize, position: Point3) {
        let way = position - self.position;
        if self.host.is_none_or(|(_, square)| way.dot(way) < square) {
            self.host = Some((hearer, way.dot(way)));
        }
    }

    /// The delays and the gains of a block's emitters. It notes how dull they are.
    #[inline(always)]
    fn aim<S: Simd>(
        &mut self,
        simd: S,
        block: &Block,
        survey: &Survey,
        nearest: f32,
        shadows: Option<&[u8]>,
    ) -> ([f32; LANES], [f32; LANES]) {
        let spot = Spot { position: survey.bounds.local(self.position), age: 0.0, nearest };
        let arrivals = block.arrivals(simd, &survey.law, &spot);
        let depths = match shadows {
            Some(shadows) => block.depths(simd, shadows),
            None => F32x16::splat(simd, 0.0),
        };
        let (gains, lags) = (arrivals.gain * shadow_gains(depths), depths * survey.dulling.shadow_lag);
        let variances = (arrivals.metres - 1.0).max(0.0).mul_add(survey.dulling.blur, lags.mul_add(lags, lags));
        let powers = gains.max(1e-9) * gains * row(simd, &block.strength);
        let [whole, left] = &mut self.powers;
        *whole = *(row(simd, whole) + powers);
        *left = *(row(simd, left) + powers / variances.mul_add(REFERENCE, 1.0));
        (*arrivals.delay, *gains)
    }
}
