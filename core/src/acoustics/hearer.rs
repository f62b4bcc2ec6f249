//! An agent's own ear: one omnidirectional mixture of all the other sources.

use fearless_simd::dispatch;

use super::kernel::sweep::Aligned;
use super::medium::law::BANDS;
use super::medium::properties::Medium;
use super::medium::shadow::Walls;
use super::motion::pose::Pose;
use super::path::batch::{self, PathJob};
use super::path::crossfade::Path;
use super::path::tap::{ReceiverView, SourceView};
use super::source::AirSource;
use crate::chunk::{CHUNK, Chunk, SILENCE};
use crate::scene::Layout;

/// With two taps, enough for one crossfade at a time: there are very many of these.
type ToHearer = Path<1, 2>;

/// The most that an echoing agent hears of all the other echoing agents together. Below 1, any ring of plain echoes
/// dies away by itself.
const LOOP_GAIN: f32 = 0.9;
/// How quickly the echoes come back up once there are fewer of them.
const RELEASE_SECONDS: f64 = 0.1;

#[derive(Clone)]
pub struct Hearer {
    pub source: usize,
    pub open: bool,
    /// For each source, a path per band.
    paths: Box<[ToHearer]>,
    shadows: Box<[f32]>,
    /// The gain on the echoing sources.
    damping: f32,
    mixture: Option<Chunk>,
}

impl Hearer {
    pub fn new(source: usize, sources: usize, medium: &Medium) -> Self {
        let (paths, shadows) = (vec![Path::default(); sources * bands(medium)].into(), vec![0.0; sources].into());
        Self { source, open: true, paths, shadows, damping: 1.0, mixture: None }
    }

    pub fn bytes(sources: usize, medium: &Medium) -> usize {
        size_of::<Self>() + sources * (bands(medium) * size_of::<ToHearer>() + size_of::<f32>())
    }

    pub fn mixture(&self) -> Option<&Chunk> {
        self.mixture.as_ref()
    }

    pub fn renew_shadows(&mut self, walls: &Walls, sources: &[AirSource], all: bool) {
        let own = &sources[self.source];
        for (index, (shadow, source)) in self.shadows.iter_mut().zip(sources).enumerate() {
            let urgent = all || own.flags.jumped || source.flags.jumped;
            walls.renew(shadow, index + self.source, urgent, || [own.track.position(), source.track.position()]);
        }
    }

    pub fn clear_shadows(&mut self) {
        self.shadows.fill(0.0);
    }

    /// Mixes a finished chunk. `shared` is the listener's view, for what all receivers have in common.
    pub fn hear(&mut self, shared: &ReceiverView, law_era: u64, sources: &[AirSource]) {
        self.mixture = None;
        if !self.open {
            return;
        }
        let own = &sources[self.source];
        let motions = own.track.recent();
        let poses: [Pose; 4] = std::array::from_fn(|index| Pose { motion: motions[index], ..shared.poses[index] });
        let (still, era) = (poses[2] == poses[3], law_era + own.track.segment_now());
        let view = ReceiverView { layout: Layout::Mono, poses: &poses, still, era, ..*shared };
        // The first sum is of plain sources, and the second of those that can feed this one's sound back to it.
        let (mut sums, mut any) = (Aligned([SILENCE; 2]), false);
        let (shift, me, shadows) = (bands(view.medium).ilog2(), self.source, &self.shadows);
        let loops = |source: &AirSource| own.flags.echoing && source.flags.echoing;
        dispatch!(view.kernel.level, simd => {
            let jobs = self.paths.iter_mut().enumerate().filter_map(#[inline(always)] |(number, path)| {
                let (index, source) = (number >> shift, &sources[number >> shift]);
                let (line, slowness) = source.band(view.medium, number - (index << shift));
                if index == me || path.is_idle(line.sounded) {
                    return None;
                }
                any = true;
                let origin = SourceView { line, track: &source.track, slowness: Some(slowness), shadow: shadows[index] };
                Some(PathJob { path, origin, channel: loops(source).into() })
            });
            batch::run(simd, &view, jobs, &(0..CHUNK), &mut sums.0);
        });
        let mut loop_gain = 0.0;
        if own.flags.echoing {
            let echoes = self.paths.iter().enumerate().filter(|(number, _)| loops(&sources[number >> shift]));
            loop_gain = echoes.fold(0.0, |sum, (_, path)| sum + path.gain()) / bands(view.medium) as f32;
        }
        let (from, allowed) = (self.damping, (LOOP_GAIN / loop_gain).min(1.0));
        self.damping = allowed.min(from + (CHUNK as f64 / (RELEASE_SECONDS * view.medium.sample_rate)) as f32);
        if any {
            let ([plain, echoes], step) = (&sums.0, (self.damping - from) / CHUNK as f32);
            let mixed = |frame: usize| plain[frame] + echoes[frame] * (from + step * frame as f32);
            self.mixture = Some(std::array::from_fn(|frame| bound(mixed(frame))));
        }
    }

    /// `kept` gives each source's number in `old`; `unchanged` says that all are the same.
    pub fn adopt(&mut self, old: &mut Self, kept: &[Option<u32>], unchanged: bool) {
        (self.open, self.damping, self.mixture) = (old.open, old.damping, old.mixture.take());
        old.open = false;
        let bands = self.paths.len() / self.shadows.len();
        if bands != old.paths.len() / old.shadows.len() {
            return;
        }
        if unchanged {
            std::mem::swap(&mut self.paths, &mut old.paths);
            return std::mem::swap(&mut self.shadows, &mut old.shadows);
        }
        for ((paths, shadow), was) in self.paths.chunks_exact_mut(bands).zip(&mut self.shadows).zip(kept) {
            if let Some(was) = was.map(|was| was as usize).filter(|&was| was < old.shadows.len()) {
                paths.copy_from_slice(&old.paths[was * bands..][..bands]);
                *shadow = old.shadows[was];
            }
        }
    }

    pub fn reset(&mut self) {
        self.paths.iter_mut().for_each(Path::reset);
        self.clear_shadows();
        (self.open, self.damping, self.mixture) = (true, 1.0, None);
    }
}

fn bands(medium: &Medium) -> usize {
    if medium.bands.is_some() { BANDS } else { 1 }
}

/// Leaves samples up to full scale alone, and bends the rest toward twice that.
#[inline]
fn bound(sample: f32) -> f32 {
    if sample.abs() > 1.0 { (2.0 - sample.abs().recip()).copysign(sample) } else { sample }
}
