//! Takes all the hearers of a crowd through a chunk.

use fearless_simd::dispatch;

use super::dulling::Dulling;
use super::ear::Ear;
use super::emitters::Spreading;
use super::level::{Levels, Listening};
use super::ranking::{Chooser, Ranking};
use super::regions::Regions;
use super::shadows::Shadows;
use super::survey::{Bounds, Survey};
use crate::acoustics::crowding::Crowding;
use crate::acoustics::hearer::{Gathered, Hearer};
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::medium::shadow::Walls;
use crate::acoustics::path::tap::ReceiverView;
use crate::acoustics::setup::Setup;
use crate::acoustics::source::AirSource;
use crate::dsp::blocks::LANES;
use crate::state::{State, state};

/// Chunks between two reviews of a hearer's near sources, where they are 512 or fewer. The hearers take turns.
const REVIEW_CHUNKS: usize = 32;
/// The pairs that hearers who have yet to choose may look at in one chunk.
const FIRST_PAIRS: usize = 1 << 18;

/// What the hearers of a crowd have in place of a path from every source.
#[derive(Clone)]
pub struct Crowd {
    /// In the order of the hearers.
    ears: Box<[Ear]>,
    survey: Survey,
    ranking: Ranking,
    levels: Option<Levels>,
    regions: Option<Regions>,
    shadows: Option<Shadows>,
    /// Whether walls cast shadows in this chunk.
    shadowed: bool,
    /// What it was built for.
    medium: Medium,
    /// For a swap: the new number of each source.
    heirs: Box<[Option<u32>]>,
}

state!(Crowd {
    ears: nested,
    survey: nested,
    ranking: nested,
    levels: nested,
    regions: nested,
    shadows: nested,
    shadowed: value,
    medium: fixed,
    heirs: scratch,
});

impl Crowd {
    /// `None` where every path is exact.
    pub fn new(setup: &Setup, medium: &Medium) -> Option<Box<Self>> {
        let crowding = setup.crowd.as_ref()?;
        Some(Box::new(Self::of(setup, crowding, medium, &setup.hearers, setup.sources)))
    }

    fn of(setup: &Setup, crowding: &Crowding, medium: &Medium, hearers: &[usize], sources: usize) -> Self {
        let (bands, rolloff, has_levels) = (setup.bands(), setup.law.rolloff as f32, !crowding.levels.is_empty());
        let axes = 2 + usize::from(medium.height);
        let law = Spreading { rolloff, longest: medium.longest as f32, axes, ..Spreading::default() };
        let period = crowding.period(setup.sources * bands);
        let ear = |source: &usize| Ear::new(*source, crowding, setup.locators.binary_search(source).is_ok(), bands);
        Self {
            ears: hearers.iter().map(ear).collect(),
            survey: Survey::new(sources, bands, Dulling::new(&medium.rough(), crowding.shadows), has_levels, law),
            ranking: Ranking::new(sources, rolloff, medium.sample_rate),
            levels: has_levels.then(|| Levels::new(hearers.len(), sources * bands, period, medium.longest)),
            regions: (!crowding.mixtures.is_empty()).then(|| Regions::new(sources, bands, crowding.shadows)),
            shadows: crowding.shadows.then(|| Shadows::new(hearers.len(), sources)),
            shadowed: false,
            medium: *medium,
            heirs: vec![None; sources].into(),
        }
    }

    /// What [`Crowd::new`] would allocate. It builds for a few sources and one hearer, so a scene far too large is refused at once.
    pub fn bytes(setup: &Setup, medium: &Medium) -> usize {
        let Some(crowding) = &setup.crowd else { return 0 };
        let bytes = |hearers: &[usize], sources| Self::of(setup, crowding, medium, hearers, sources).total_bytes();
        let (empty, rest) = (bytes(&[], 0), setup.sources % LANES);
        let pairs = usize::from(crowding.shadows) * setup.hearers.len() * setup.sources;
        let groups = (bytes(&[], LANES) - empty) * (setup.sources / LANES);
        bytes(&[], rest) + groups + (bytes(&[0], 0) - empty) * setup.hearers.len() + pairs
    }

    /// Sheds work: a hearer hears only so many near sources, and no far ones.
    pub fn set_limit(&mut self, hearer: usize, most: Option<usize>) {
        let ear = &mut self.ears[hearer];
        ear.has_chosen &= std::mem::replace(&mut ear.limit, most) == most;
    }

    /// What the last chunk adds to the mean square that a hearer hears, if it reads its level.
    pub fn power(&self, hearer: usize) -> Option<f32> {
        let ear = &self.ears[hearer];
        ear.needs.level.then_some(ear.meter.power)
    }

    /// Once in each chunk, with the walls if they cast shadows.
    pub fn renew_shadows(&mut self, walls: Option<&Walls>, hearers: &[Hearer], sources: &[AirSource]) {
        let Some(shadows) = &mut self.shadows else { return };
        self.shadowed = walls.is_some();
        for (number, (ear, hearer)) in self.ears.iter_mut().zip(hearers).enumerate() {
            ear.near.renew_shadows(walls, ear.needs.source, sources);
            if let Some(walls) = walls.filter(|_| hearer.open && ear.limit.is_none()) {
                shadows.renew(walls, number, ear.needs.source, sources);
            }
        }
    }

    /// Mixes a finished chunk for every hearer. `view` is the listener's, for what all receivers have in common.
    pub fn hear(&mut self, view: &ReceiverView, law_era: u64, hearers: &mut [Hearer], sources: &[AirSource]) {
        let open = hearers.iter().filter(|hearer| hearer.open);
        self.survey.bounds = Bounds::round(open.map(|hearer| sources[hearer.source()].track.roughly()));
        dispatch!(view.kernel.level, simd => {
            self.ranking.begin(view, &self.survey.bounds, sources);
            self.survey.run(simd, view, sources, &self.ranking.strengths);
            if let Some(levels) = &mut self.levels {
                levels.begin(&self.survey, view, sources);
            }
        });
        self.choose_near(view, hearers, sources);
        self.mix_regions(view, hearers, sources);
        self.gather(view, law_era, hearers, sources);
        if let Some(levels) = &mut self.levels {
            let shadows = self.shadows.as_ref().filter(|_| self.shadowed);
            dispatch!(view.kernel.level, simd => levels.sample(simd, &self.survey, shadows, view.chunk));
            levels.sampled().for_each(|(hearer, far)| levels.add_far(&mut self.ears[hearer].meter, far));
        }
    }

    #[inline(never)]
    fn choose_near(&mut self, view: &ReceiverView, hearers: &[Hearer], sources: &[AirSource]) {
        let interval = (REVIEW_CHUNKS * sources.len().div_ceil(512)).next_power_of_two();
        let mut firsts = FIRST_PAIRS / sources.len().max(1);
        for (number, (ear, hearer)) in self.ears.iter_mut().zip(hearers).enumerate() {
            if !hearer.open {
                ear.close();
                continue;
            }
            let is_first = (!ear.has_chosen || sources[ear.needs.source].flags.jumped) && firsts > 0;
            let reviews = is_first || (view.chunk as usize).wrapping_add(number) & (interval - 1) == 0;
            if ear.most() == 0 {
                ear.near.release();
            } else if reviews || self.ranking.has_news() {
                let shadows = self.shadows.as_ref().filter(|_| self.shadowed).map_or(&[][..], |it| it.row(number));
                let who = Chooser {
                    source: ear.needs.source,
                    most: ear.most(),
                    reviews,
                    total: ear.needs_level_alone().then_some(ear.total),
                    shadows,
                };
                let list = dispatch!(view.kernel.level, simd => self.ranking.choose(simd, &who, ear.near.wanted()));
                ear.total = list.total;
                ear.near.follow(&list, &self.survey, view, sources, shadows);
                (ear.has_chosen, firsts) = (ear.has_chosen || reviews, firsts - usize::from(is_first));
            }
            ear.near.advance(view.medium);
        }
    }

    #[inline(never)]
    fn mix_regions(&mut self, view: &ReceiverView, hearers: &[Hearer], sources: &[AirSource]) {
        let Some(regions) = &mut self.regions else { return };
        let position = |ear: &Ear| sources[ear.needs.source].track.roughly();
        regions.begin(&self.survey);
        for (number, ear) in self.ears.iter_mut().enumerate() {
            let position = position(ear);
            regions.keep(&mut ear.seat, number, position);
        }
        for (number, (ear, hearer)) in self.ears.iter_mut().zip(hearers).enumerate() {
            let position = (hearer.open && ear.needs.mixture && ear.limit.is_none()).then(|| position(ear));
            regions.seat(&mut ear.seat, number, position, view, self.survey.was_silent);
        }
        let shadows = self.shadows.as_ref().filter(|_| self.shadowed);
        dispatch!(view.kernel.level, simd => regions.mix(simd, &self.survey, view, sources, shadows));
    }

    /// Gives each hearer its near sources, and the far ones of its region.
    #[inline(never)]
    fn gather(&mut self, shared: &ReceiverView, law_era: u64, hearers: &mut [Hearer], sources: &[AirSource]) {
        for (number, hearer) in hearers.iter_mut().enumerate() {
            self.ears.get(number + 1).into_iter().for_each(|next| next.near.prefetch(sources));
            let ear = &mut self.ears[number];
            let source = ear.needs.source;
            let echoing = sources[source].flags.echoing;
            let echo_gain = if echoing { hearer.echo_gain() } else { 1.0 };
            let is_idle = hearer.open && ear.needs_level_alone() && ear.near.count() == 0 && hearer.mixture().is_none();
            if let Some(levels) = self.levels.as_mut().filter(|_| is_idle) {
                let who =
                    Listening { hearer: number, own: (source, &sources[source]), echo_gain, near: Some(&ear.near) };
                levels.take(&mut ear.meter, &who, None, shared, &self.survey);
                continue;
            }
            hearer.hear_by(shared, law_era, sources, |_, view, sums| {
                let any = ear.near.add(view, sources, echoing, sums);
                if let Some(levels) = self.levels.as_mut().filter(|_| ear.needs.level) {
                    let near = ear.limit.is_none().then_some(&ear.near);
                    let who = Listening { hearer: number, own: (source, &sources[source]), echo_gain, near };
                    levels.take(&mut ear.meter, &who, any.then_some(sums), view, &self.survey);
                }
                let Some(regions) = self.regions.as_ref().filter(|_| ear.needs.mixture) else {
                    return Gathered::default();
                };
                let far = dispatch!(view.kernel.level, simd => {
                    regions.add(simd, (&mut ear.seat, &ear.near, source), view, sources, sums)
                });
                let loop_gain = if echoing { ear.near.loop_gain(sources) + far.unwrap_or(0.0) } else { 0.0 };
                Gathered { any: any || far.is_some(), loop_gain }
            });
        }
    }

    /// Goes on from `old`, where the sources were `old_sources`. `kept` gives each source's number there.
    pub fn take_over(&mut self, old: &mut Self, kept: &[Option<u32>], old_sources: &[AirSource], unchanged: bool) {
        let same_needs = self.ears.iter().map(|ear| ear.needs).eq(old.ears.iter().map(|ear| ear.needs));
        let same_parts = self.shadows.is_some() == old.shadows.is_some() && self.survey.bands == old.survey.bands;
        if unchanged && same_needs && same_parts && self.medium == old.medium && self.heirs.len() == old.heirs.len() {
            return std::mem::swap(self, old);
        }
        let was = |source: usize| {
            kept.get(source).copied().flatten().map(|was| was as usize).filter(|was| *was < old_sources.len())
        };
        old.heirs.fill(None);
        for (source, was) in (0..self.heirs.len()).filter_map(|source| Some((source, was(source)?))) {
            old.heirs[was] = Some(source as u32);
            self.ranking.strengths[source] = old.ranking.strengths[was];
            self.survey.take_over(source, &old.survey, was);
        }
        for ear in &mut self.ears {
            if let Some(hearer) = was(ear.needs.source).and_then(|was| old_sources[was].hearer) {
                ear.take_over(&mut old.ears[hearer as usize], &old.heirs);
            }
        }
        if let (Some(regions), Some(old_regions)) = (&mut self.regions, &old.regions) {
            regions.take_over(old_regions, kept, [self.survey.bands, old.survey.bands]);
        }
    }
}
