//! Takes the paths to one hearer through a chunk, and mixes them.

use std::cell::Cell;

use fearless_simd::dispatch;

use super::echo_guard::EchoGuard;
use super::selection::{Ranking, Selection};
use crate::acoustics::kernel::sweep::{Aligned, BASIS};
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::medium::shadow::Walls;
use crate::acoustics::motion::pose::Pose;
use crate::acoustics::path::batch::{self, PathJob};
use crate::acoustics::path::crossfade::Path;
use crate::acoustics::path::tap::{ReceiverView, SourceView};
use crate::acoustics::room::heard::{HeardEchoes, Receiver};
use crate::acoustics::room::walls::Reflecting;
use crate::acoustics::setup::Setup;
use crate::acoustics::source::AirSource;
use crate::acoustics::spatial::compass::Compass;
use crate::chunk::{CHUNK, Chunk, SILENCE};
use crate::scene::Layout;
use crate::state::{State, state};
use crate::terrain::Field;

/// With two taps, enough for one crossfade at a time: there are very many of these.
type ToHearer = Path<1, 2>;

/// What was added to a hearer's sums.
#[derive(Clone, Copy, Default)]
pub struct Gathered {
    /// Whether it has a mixture.
    pub any: bool,
    /// For a hearer that echoes, the sum of the gains of the other echoes.
    pub loop_gain: f32,
}

/// In a crowd it has no paths of its own.
#[derive(Clone)]
pub struct Hearer {
    source: usize,
    /// Paths from each source.
    bands: usize,
    pub open: bool,
    pub selection: Selection,
    /// These are valid only for the sources that are followed.
    paths: Box<[ToHearer]>,
    shadows: Box<[f32]>,
    reflected: Option<Box<HeardEchoes>>,
    guard: EchoGuard,
    /// Whether it uses its compass.
    pub locates: bool,
    pub compass: Compass,
    mixture: Option<Chunk>,
    /// The last sample before a swap that dropped all its paths. The next chunk glides from there, and does not click.
    residue: f32,
}

state!(Hearer {
    source: fixed,
    bands: fixed,
    open: value(true) + copied,
    selection: nested + no_adopt,
    paths: buffer + no_reset + no_adopt,
    shadows: buffer + no_reset + no_adopt,
    reflected: nested + no_adopt,
    guard: value,
    locates: fixed,
    compass: value,
    mixture: value,
    residue: value,
});

impl Hearer {
    pub fn new(source: usize, setup: &Setup, medium: &Medium) -> Self {
        let (sources, bands) = (if setup.crowd.is_some() { 0 } else { setup.sources }, setup.bands());
        Self {
            source,
            bands,
            open: true,
            selection: Selection::new(sources),
            paths: vec![Path::default(); sources * bands].into(),
            shadows: vec![0.0; sources].into(),
            reflected: HeardEchoes::new(sources, setup.heard_tracing(), medium),
            guard: EchoGuard::default(),
            locates: false,
            compass: Compass::default(),
            mixture: None,
            residue: 0.0,
        }
    }

    pub fn source(&self) -> usize {
        self.source
    }

    pub fn mixture(&self) -> Option<&Chunk> {
        self.mixture.as_ref()
    }

    /// Its gain on the other echoes, if it echoes.
    pub fn echo_gain(&self) -> f32 {
        self.guard.gain()
    }

    pub fn choose_sources(&mut self, ranking: &mut Ranking, sources: &[AirSource]) {
        self.selection.choose(ranking, sources[self.source].track.roughly(), self.source);
    }

    /// Takes up the sources that are newly wanted, and drops the others. An echo is audible, so it lets them fade first.
    fn update_selection(&mut self, echoing: bool) {
        self.selection.update(|source, wanted| {
            let paths = &mut self.paths[source * self.bands..][..self.bands];
            if wanted {
                paths.iter_mut().for_each(Path::reset);
                self.shadows[source] = 0.0;
            }
            wanted || echoing && paths.iter().any(Path::is_reading)
        });
    }

    pub fn renew_shadows(&mut self, walls: &Walls, sources: &[AirSource], all: bool) {
        let own = &sources[self.source];
        self.update_selection(own.flags.echoing);
        for index in self.selection.followed() {
            let source = &sources[index];
            let urgent = all || own.flags.jumped || source.flags.jumped;
            let ends = || [own.track.position().flat(), source.track.position().flat()];
            walls.renew(&mut self.shadows[index], index + self.source, urgent, ends);
        }
    }

    pub fn clear_shadows(&mut self) {
        self.shadows.fill(0.0);
    }

    /// Settles which echoes from walls it hears in this chunk. `shared` is the listener's view.
    pub fn begin_echoes(
        &mut self,
        walls: &Reflecting,
        shared: &ReceiverView,
        field: Option<&Field>,
        sources: &[AirSource],
    ) {
        if let Some(reflected) = &mut self.reflected {
            let (own, source) = (&sources[self.source], self.source as u32);
            let (position, jumped) = (own.track.position(), own.flags.jumped);
            let receiver = Receiver { position, jumped, source, chunk: shared.chunk, medium: shared.medium, field };
            reflected.begin(walls, &receiver, sources);
        }
    }

    /// Mixes a finished chunk. `shared` is the listener's view, for what all receivers have in common.
    pub fn hear(&mut self, shared: &ReceiverView, law_era: u64, walls: &Reflecting, sources: &[AirSource]) {
        let echoing = sources[self.source].flags.echoing;
        self.hear_by(shared, law_era, sources, |this, view, sums| {
            this.update_selection(echoing);
            let mut any = this.add_paths(view, sources, sums);
            if let Some(reflected) = &mut this.reflected {
                any |= reflected.add(walls, view, sources, &this.shadows, sums, |number| {
                    let source = &sources[number];
                    let is_heard = source.leader as usize != this.source && this.selection.is_followed(number);
                    is_heard.then(|| ((echoing && source.flags.echoing).into(), this.selection.is_wanted(number)))
                });
            }
            Gathered { any, loop_gain: if echoing { this.loop_gain(sources) } else { 0.0 } }
        });
    }

    /// The same, where `gather` gets the hearer's own view and adds to its sums as [`Self::add_paths`] does.
    #[inline]
    pub fn hear_by(
        &mut self,
        shared: &ReceiverView,
        law_era: u64,
        sources: &[AirSource],
        gather: impl FnOnce(&mut Self, &ReceiverView, &mut [Chunk; 2]) -> Gathered,
    ) {
        let residue = std::mem::take(&mut self.residue);
        self.mixture = None;
        if !self.open {
            self.compass = Compass::default();
            return;
        }
        let own = &sources[self.source];
        let motions = own.track.recent();
        let poses: [Pose; 4] = std::array::from_fn(|index| Pose { motion: motions[index], ..shared.poses[index] });
        let era = law_era + own.track.segment_now();
        self.compass.fade(shared.medium.sample_rate);
        let offers = Cell::new(self.compass);
        let compass = self.locates.then_some(&offers);
        let view =
            ReceiverView { layout: Layout::Mono, poses: &poses, still: poses[2] == poses[3], era, compass, ..*shared };
        let mut sums = Aligned([SILENCE; 2]);
        let Gathered { any, loop_gain } = gather(self, &view, &mut sums.0);
        self.compass = offers.get();
        if residue != 0.0 {
            sums.0[0].iter_mut().zip(&BASIS.0[0]).for_each(|(sample, passed)| *sample += residue * (1.0 - passed));
        }

        let [plain, echoes] = &sums.0;
        let [from, to] = self.guard.gains(loop_gain, view.medium.sample_rate);
        if own.flags.echoing {
            self.guard.watch(plain, echoes, view.medium.sample_rate);
        }
        if any || residue != 0.0 {
            let step = (to - from) / CHUNK as f32;
            let mixed = |frame: usize| plain[frame] + echoes[frame] * (from + step * frame as f32);
            self.mixture = Some(std::array::from_fn(|frame| bound(mixed(frame))));
        }
    }

    /// Adds plain sources to the first sum, and to the second those that can feed this one's sound back to it. Tells
    /// whether there were any.
    fn add_paths(&mut self, view: &ReceiverView, sources: &[AirSource], sums: &mut [Chunk; 2]) -> bool {
        let Self { source: own, bands, ref selection, ref shadows, .. } = *self;
        let echoing = sources[own].flags.echoing;
        let mut followed = selection.followed();
        // The paths from number `next` on, and the source and band that are next to be visited.
        let (mut rest, mut next) = (self.paths.iter_mut(), 0);
        let (mut index, mut band) = (0, bands);
        let mut any = false;
        dispatch!(view.kernel.level, simd => {
            let jobs = std::iter::from_fn(#[inline(always)] || loop {
                if band == bands {
                    (index, band) = (followed.next()?, 0);
                }
                let source = &sources[index];
                let (line, slowness) = source.band(view.medium, band);
                let number = index * bands + band;
                let path = rest.nth(number - next)?;
                (next, band) = (number + 1, band + 1);
                if source.leader as usize != own && !path.is_idle(line.sounded) {
                    any = true;
                    let slowness = selection.is_wanted(index).then_some(slowness);
                    let (track, facing) = (&source.track, source.facing.as_deref());
                    let origin = SourceView { line, track, turn: None, facing, image: None, slowness, shadow: shadows[index] };
                    return Some(PathJob { path, origin, channel: (echoing && source.flags.echoing).into() });
                }
            });
            batch::run(simd, view, jobs, &(0..CHUNK), sums);
        });
        any
    }

    /// The sum of the gains of the paths from echoing sources.
    fn loop_gain(&self, sources: &[AirSource]) -> f32 {
        let echoes = || self.selection.followed().filter(|source| sources[*source].flags.echoing);
        let paths = echoes().flat_map(|source| &self.paths[source * self.bands..][..self.bands]);
        let reflected = self.reflected.iter().flat_map(|reflected| echoes().map(|source| reflected.gain(source)));
        reflected.fold(paths.fold(0.0, |sum, path| sum + path.gain()) / self.bands as f32, |sum, gain| sum + gain)
    }

    /// Goes on from `old`, whose ear is closed. `kept` gives each source's number there, and `heirs` the reverse;
    /// `unchanged` says that all are the same.
    pub fn take_over(&mut self, old: &mut Self, kept: &[Option<u32>], heirs: &[Option<u32>], unchanged: bool) {
        self.adopt(old);
        old.open = false;
        if self.paths.is_empty() != old.paths.is_empty() {
            self.residue = self.mixture.map_or(0.0, |mixture| mixture[CHUNK - 1]);
        }
        match (&mut self.reflected, &mut old.reflected) {
            (Some(new), Some(old)) => new.take_over(old, kept, heirs),
            // They fade out.
            (None, fading) if unchanged => self.reflected = fading.take(),
            _ => {}
        }
        if self.bands == old.bands && unchanged && self.paths.len() == old.paths.len() {
            self.selection.adopt(&mut old.selection);
            std::mem::swap(&mut self.paths, &mut old.paths);
            return std::mem::swap(&mut self.shadows, &mut old.shadows);
        }
        self.selection.set_limit(old.selection.limit());
        // Only the paths that it visits in every chunk are copied, and not those of a closed ear or of a whole crowd.
        if self.bands != old.bands || !self.open || old.selection.limit().is_some() {
            return;
        }
        for (source, was) in kept.iter().enumerate().take(self.shadows.len()) {
            if let Some(was) = was.map(|was| was as usize).filter(|&was| old.selection.is_followed(was)) {
                let paths = &old.paths[was * self.bands..][..self.bands];
                self.paths[source * self.bands..][..self.bands].copy_from_slice(paths);
                self.shadows[source] = old.shadows[was];
                self.selection.follow(source);
            }
        }
    }
}

/// Leaves samples up to full scale alone, and bends the rest toward twice that.
#[inline]
pub fn bound(sample: f32) -> f32 {
    if sample.abs() > 1.0 { (2.0 - sample.abs().recip()).copysign(sample) } else { sample }
}
