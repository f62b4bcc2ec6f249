//! Finds, once in each chunk, which lines have sound on its way to some hearer, and makes emitters of them.

use fearless_simd::Simd;

use super::dulling::{Colour, Dulling};
use super::emitters::{BEAM_SHARE, Block, Emitter, Spreading};
use crate::acoustics::kernel::line::TravelLine;
use crate::acoustics::motion::spline::spline;
use crate::acoustics::motion::track::Track;
use crate::acoustics::path::tap::ReceiverView;
use crate::acoustics::source::AirSource;
use crate::chunk::CHUNK;
use crate::dsp::blocks::LANES;
use crate::point::Point3;
use crate::state::state;

/// The shares of a span at which a track is read for its cubic. They crowd at the young end, where sound is loudest.
const KNOTS: [f64; 4] = [0.0, 0.2, 0.55, 1.0];
/// Frames of age beyond the travel time that a receiver may ask for.
pub const SPARE: f64 = 17.0 * CHUNK as f64;
/// Tracks are prefetched so many sources ahead.
const AHEAD: usize = 2;
/// Chunks by which a gain is up before the sound arrives.
pub const EARLY: u64 = 2;
/// Metres. The square of a distance must fit single precision.
const FURTHEST: f32 = 1e9;

/// The box round the hearers.
#[derive(Clone, Copy, Default)]
pub struct Bounds {
    pub centre: Point3,
    /// From there to a corner.
    pub half: Point3,
}

impl Bounds {
    pub fn round(places: impl Iterator<Item = Point3>) -> Self {
        let each = |a: Point3, b: Point3, pick: fn(f64, f64) -> f64| {
            Point3::new(pick(a.x, b.x), pick(a.y, b.y), pick(a.z, b.z))
        };
        let corners =
            places.map(|place| (place, place)).reduce(|a, b| (each(a.0, b.0, f64::min), each(a.1, b.1, f64::max)));
        corners.map_or_else(Self::default, |(low, high)| Self { centre: (low + high) * 0.5, half: (high - low) * 0.5 })
    }

    /// A place as emitters have it.
    #[inline(always)]
    pub fn local(&self, place: Point3) -> [f32; 3] {
        parts(place - self.centre)
    }

    /// The distance from a place to the farthest corner.
    fn farthest(&self, place: Point3) -> f64 {
        let Point3 { x, y, z } = place - self.centre;
        (Point3::new(x.abs(), y.abs(), z.abs()) + self.half).length()
    }
}

#[inline(always)]
fn parts(Point3 { x, y, z }: Point3) -> [f32; 3] {
    let part = |part: f64| (part as f32).clamp(-FURTHEST, FURTHEST);
    [part(x), part(y), part(z)]
}

/// What is remembered of a line.
#[derive(Clone, Copy, Default)]
pub struct Trace {
    /// The chunk from which its sound counts, while any of that is on its way.
    pub since: Option<u64>,
    /// Whether that was settled in this chunk.
    pub is_new: bool,
    colour: Colour,
}

#[derive(Clone)]
pub struct Survey {
    pub bands: usize,
    pub dulling: Dulling,
    /// Whether anybody needs the losses.
    dulls: bool,
    pub law: Spreading,
    pub bounds: Bounds,
    /// For each band of each source.
    pub traces: Box<[Trace]>,
    blocks: Box<[Block]>,
    count: usize,
    /// Whether there was no emitter in the chunk before.
    pub was_silent: bool,
}

state!(Survey {
    bands: fixed,
    dulling: fixed,
    dulls: fixed,
    law: fixed,
    bounds: value,
    traces: buffer,
    blocks: scratch,
    count: value,
    was_silent: value,
});

impl Survey {
    pub fn new(sources: usize, bands: usize, dulling: Dulling, dulls: bool, law: Spreading) -> Self {
        Self {
            bands,
            dulling,
            dulls,
            law: Spreading { metres: dulling.metres, ..law },
            bounds: Bounds::default(),
            traces: vec![Trace::default(); sources * bands].into(),
            blocks: vec![Block::default(); (2 * sources * bands).div_ceil(LANES)].into(),
            count: 0,
            was_silent: false,
        }
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks[..self.count.div_ceil(LANES)]
    }

    #[inline(always)]
    pub fn line<'a>(
        &self,
        block: &Block,
        lane: usize,
        view: &ReceiverView,
        sources: &'a [AirSource],
    ) -> &'a TravelLine {
        let source = block.source[lane] as usize;
        sources[source].band(view.medium, block.line[lane] as usize - source * self.bands).0
    }

    /// Whether none of a source's sound from before this chunk is on its way.
    pub fn is_fresh(&self, source: usize, chunk: u64) -> bool {
        self.traces[source * self.bands..][..self.bands].iter().all(|trace| trace.since.is_none_or(|it| it == chunk))
    }

    /// After the sources have sounded, and with the bounds set. `strengths` is their recent power.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, view: &ReceiverView, sources: &[AirSource], strengths: &[f32]) {
        self.was_silent = std::mem::take(&mut self.count) == 0;
        let (mut farthest, mut last_span) = (0.0f64, 0.0);
        for (number, source) in sources.iter().enumerate() {
            if let Some(later) = sources.get(number + AHEAD) {
                KNOTS[1..].iter().for_each(|share| later.track.prefetch(view.chunk + 1, (share * last_span) as i32));
            }
            for band in 0..self.bands {
                let (index, (line, slowness)) = (number * self.bands + band, source.band(view.medium, band));
                let trace = &mut self.traces[index];
                let was = trace.since.take();
                if line.is_silent() {
                    continue;
                }
                let (track, pace) = (&source.track, view.poses[3].pace * slowness);
                let (now, former) = (track.segment(track.segment_now()), former_shift(view, track));
                let metres = self.bounds.farthest(track.roughly());
                let metres = former
                    .map_or(metres, |shift| metres.max(self.bounds.farthest(track.roughly() - now.shift + shift)));
                let span = (metres * pace + SPARE).min(view.medium.longest.max(CHUNK as f64));
                // A source that approaches quickly was further off when its sound set out.
                let reach = (2.0 * span).min(view.medium.longest) as u64 / CHUNK as u64;
                if line.sounded + reach + SPARE as u64 / (CHUNK as u64) < view.chunk {
                    continue;
                }
                last_span = span;
                let since = was.unwrap_or_else(|| first_chunk(line, view.chunk, reach));
                (trace.since, trace.is_new, farthest) = (Some(since), was.is_none(), farthest.max(metres));
                if self.dulls && line.sounded > view.chunk {
                    self.dulling.measure(simd, &mut trace.colour, line);
                }
                let mut emitter = Emitter {
                    source: number as u32,
                    leader: source.leader,
                    line: index as u32,
                    is_former: false,
                    echoing: source.flags.echoing,
                    track: fit(track, view.chunk + 1, span, now.shift - self.bounds.centre),
                    span: span as f32,
                    pace: pace as f32,
                    oldest: ((view.chunk + 1 + EARLY).saturating_sub(since) * CHUNK as u64) as f32,
                    fade: None,
                    beam: source.facing.as_ref().map(|facing| {
                        [0.0, f64::from(BEAM_SHARE) * span].map(|age| {
                            let it = facing.at(view.chunk + 1, age);
                            [1.0 - 0.5 * it.beam, 0.5 * it.beam * it.forward.x, 0.5 * it.beam * it.forward.y]
                                .map(|it| it as f32)
                        })
                    }),
                    loss: self.dulling.loss(simd, &trace.colour),
                    strength: strengths[number],
                };
                // Sound from before a jump still arrives from the old place, and the two fade as on an exact path.
                let (ago, fade) = (((view.chunk + 1) * CHUNK as u64) as f64 - now.start, view.medium.fade_frames());
                let sounded_there = (((since + 1) * CHUNK as u64) as f64) < now.start;
                if let Some(shift) = former.filter(|_| sounded_there && ago < span + fade) {
                    let (ago, rise) = ((ago / fade) as f32, fade.recip() as f32);
                    let mut old =
                        Emitter { is_former: true, fade: Some([-ago, rise, 1.0 - ago.min(1.0), 1.0]), ..emitter };
                    old.track.iter_mut().zip(parts(shift - now.shift)).for_each(|(terms, way)| terms[0] += way);
                    self.push(&old);
                    emitter.fade = Some([ago + 1.0, -rise, 0.0, ago.min(1.0)]);
                }
                self.push(&emitter);
            }
        }
        self.law.bends = self.law.metres.iter().filter(|metres| f64::from(**metres) < farthest).count();
    }

    #[inline(always)]
    fn push(&mut self, emitter: &Emitter) {
        let block = &mut self.blocks[self.count / LANES];
        if self.count.is_multiple_of(LANES) {
            block.clear();
        }
        block.push(emitter);
        self.count += 1;
    }

    /// Goes on with what `old` has measured of a source's sound. What is in the air is then found anew.
    pub fn take_over(&mut self, source: usize, old: &Self, was: usize) {
        let traces = self.traces[source * self.bands..][..self.bands].iter_mut();
        traces.zip(&old.traces[was * old.bands..][..old.bands]).for_each(|(new, old)| new.colour = old.colour);
        self.count = old.count.min(1);
    }
}

/// The shift of the segment before this one, if sound from there can still be in the air. The first has none before it.
#[inline(always)]
fn former_shift(view: &ReceiverView, track: &Track) -> Option<Point3> {
    let segment = track.segment_now();
    let ago = (view.chunk * CHUNK as u64) as f64 - track.segment(segment).start;
    (segment > 1 && ago < view.medium.longest + view.medium.fade_frames()).then(|| track.segment(segment - 1).shift)
}

/// The oldest chunk that counts of a line which was not followed, if sound is on its way for `reach` chunks.
fn first_chunk(line: &TravelLine, chunk: u64, reach: u64) -> u64 {
    let begins = line.sounded > chunk && (line.sounded_before == 0 || line.sounded_before + reach < chunk);
    if begins { chunk } else { line.begun.max(chunk.saturating_sub(reach)).min(chunk) }
}

/// For each axis, the cubic through the track's places at the [`KNOTS`] of a span before a boundary.
#[inline(always)]
fn fit(track: &Track, boundary: u64, span: f64, shift: Point3) -> [[f32; 4]; 3] {
    let (mut terms, moves) = ([Point3::ZERO; 4], !track.has_rested(span as i32));
    for (term, share) in terms.iter_mut().zip(KNOTS).take(if moves { KNOTS.len() } else { 1 }) {
        let (points, along) = track.piece(boundary, share * span);
        *term = spline(points, along).position;
    }
    if moves {
        // Newton's divided differences, and then his form multiplied out.
        let [_, first, second, _] = KNOTS;
        for order in 1..4 {
            for index in (order..4).rev() {
                terms[index] = (terms[index] - terms[index - 1]) * (KNOTS[index] - KNOTS[index - order]).recip();
            }
        }
        let [start, a, b, c] = terms;
        terms = [start, a - b * first + c * (first * second), b - c * (first + second), c];
    }
    let [a, b, c, d] = [parts(terms[0] + shift), parts(terms[1]), parts(terms[2]), parts(terms[3])];
    [[a[0], b[0], c[0], d[0]], [a[1], b[1], c[1], d[1]], [a[2], b[2], c[2], d[2]]]
}
