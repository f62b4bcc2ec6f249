//! All the sources and receivers of a scene.

use std::ops::Range;

use fearless_simd::dispatch;

use super::binaural::HeadFilter;
use super::crowd::Crowd;
use super::hearer::{Hearer, Ranking};
use super::kernel::sweep::Aligned;
use super::medium::properties::Medium;
use super::medium::shadow::Walls;
use super::motion::facing::Facing;
use super::motion::turn::Turn;
use super::motion::waypoint::Waypoint;
use super::path::batch;
use super::path::lanes::LANES;
use super::path::outlet::HEAD_CHANNEL;
use super::room::listener::ListenerEchoes;
use super::room::tail::TailConditions;
use super::room::walls::{ORDERS, Reflecting};
use super::setup::{Conditions, Headphones, Link, Setup};
use super::shared::Shared;
use super::sizing::Lengths;
use super::source::AirSource;
use super::stretch::Stretch;
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::scene::Layout;
use crate::state::{State, state};
use crate::units::Frames;

/// Sources are prefetched so many ahead.
const AHEAD: usize = 8;

/// Carries sound from sources to the listener and to the sources that hear.
///
/// For each chunk call [`begin`](Self::begin); then, span by span, [`emit`](Self::emit) and [`listen`](Self::listen);
/// then [`end`](Self::end). Ticks may come between any of these. Only `new` and `clone` allocate.
#[derive(Clone)]
pub struct Space {
    pub(super) shared: Shared,
    pub(super) sources: Box<[AirSource]>,
    /// The starts and ends of the runs of sources that can be placed and sent sound. As a rule that is all of them.
    in_use: Box<[[usize; 2]]>,
    pub(super) hearers: Box<[Hearer]>,
    ranking: Ranking,
    pub(super) crowd: Option<Box<Crowd>>,
    pub(super) reflecting: Reflecting,
    pub(super) echoes: ListenerEchoes,
    cell: f64,
    /// Whether the shadows are those of walls.
    pub(super) shadowed: bool,
    mix: Aligned<{ HEAD_CHANNEL + 1 }>,
}

state!(Space {
    shared: nested,
    sources: nested + swapped,
    in_use: buffer + no_reset + no_adopt,
    hearers: nested + swapped,
    ranking: nested,
    crowd: nested + swapped,
    reflecting: nested,
    echoes: nested + swapped,
    cell: fixed,
    shadowed: value + copied,
    mix: fixed,
});

#[inline(always)]
fn numbers(runs: &[[usize; 2]]) -> impl Iterator<Item = usize> {
    runs.iter().flat_map(|&[start, end]| start..end)
}

impl Space {
    /// Silent, with every source yet to be placed.
    pub fn new(setup: &Setup) -> Self {
        let medium = Medium::new(setup);
        let lengths = Lengths::of(setup, &medium);
        let mut sources: Box<[_]> =
            (0..setup.sources).map(|number| AirSource::new(number, &medium, setup.layout, lengths)).collect();
        let home = setup.usual_travel.filter(|_| lengths.can_grow()).map(|usual| usual.home);
        for (&source, index) in setup.hearers.iter().zip(0..) {
            sources[source].hearer = Some(index);
        }
        for &source in &setup.facing {
            sources[source].facing = Some(Box::new(Facing::new(&medium)));
        }
        if let Some(Headphones { head, filtered }) = &setup.headphones {
            filtered.iter().for_each(|source| sources[*source].head = Some(Box::new(HeadFilter::new(head))));
        }
        for &Link { source, leader } in &setup.links {
            sources[source].turn = Some(Box::new(Turn::new(&medium)));
            if source != leader {
                sources[source].facing = sources[leader].facing.clone();
                sources[source].leader = leader as u32;
                sources[source].next_linked = sources[leader].next_linked.replace(source as u32);
            }
        }
        let mut hearers: Box<[_]> = setup.hearers.iter().map(|&source| Hearer::new(source, setup, &medium)).collect();
        setup
            .locators
            .iter()
            .filter_map(|source| sources[*source].hearer)
            .for_each(|it| hearers[it as usize].locates = true);
        Self {
            shared: Shared::new(medium, setup.layout, home),
            sources,
            in_use: Box::new([[0, setup.sources]]),
            hearers,
            ranking: Ranking::new(if setup.hearers.is_empty() { 0 } else { setup.sources }),
            crowd: Crowd::new(setup, &medium),
            reflecting: Reflecting::new(setup),
            echoes: ListenerEchoes::new(setup, &medium),
            cell: setup.cell,
            shadowed: false,
            mix: Aligned([SILENCE; HEAD_CHANNEL + 1]),
        }
    }

    /// The most that a new space can come to take. It builds one of each part, so a scene far too large is refused at once.
    pub fn bytes(setup: &Setup) -> usize {
        let medium = Medium::new(setup);
        let empty = Self::new(&Setup {
            sources: 0,
            hearers: Vec::new(),
            locators: Vec::new(),
            crowd: None,
            links: Vec::new(),
            facing: Vec::new(),
            walls: Vec::new(),
            headphones: None,
            ..*setup
        });
        let source = AirSource::new(0, &medium, setup.layout, Lengths::of(setup, &medium));
        let mut bytes = empty.total_bytes() + setup.sources * source.total_bytes();
        bytes += setup.sources * ListenerEchoes::source_bytes(&setup.surfaces, &medium) + Reflecting::wall_bytes(setup);
        bytes += setup.links.len() * Turn::new(&medium).total_bytes();
        if !setup.facing.is_empty() {
            let follows = |link: &&Link| link.source != link.leader && setup.facing.binary_search(&link.leader).is_ok();
            bytes +=
                (setup.facing.len() + setup.links.iter().filter(follows).count()) * Facing::new(&medium).total_bytes();
        }
        if let Some(Headphones { head, filtered }) = &setup.headphones {
            bytes += filtered.len() * HeadFilter::new(head).total_bytes();
        }
        if !setup.hearers.is_empty() {
            bytes += setup.hearers.len() * Hearer::new(0, setup, &medium).total_bytes();
            bytes += Ranking::new(setup.sources).heap_bytes() + Crowd::bytes(setup, &medium);
        }
        bytes
    }

    /// Spares a space with no hearers the work for all other sources, which must then be left alone.
    pub fn use_only(&mut self, sources: impl Iterator<Item = Range<usize>>) {
        self.in_use = sources.map(|run| [run.start, run.end]).collect();
    }

    /// Acts on a source, and on those that are linked to it.
    #[inline(always)]
    fn with_linked(&mut self, leader: usize, act: impl Fn(&mut AirSource, &Shared)) {
        let mut next = Some(leader as u32);
        while let Some(source) = next.map(|next| &mut self.sources[next as usize]) {
            act(source, &self.shared);
            next = source.next_linked;
        }
    }

    /// Once per tick. The first waypoint after a reset places the source at once.
    pub fn place(&mut self, source: usize, waypoint: Waypoint) {
        self.with_linked(source, |source, shared| {
            source.place(waypoint, shared.fastest(), &shared.medium, shared.home)
        });
    }

    /// The heading is in degrees, clockwise from up.
    pub fn place_listener(&mut self, waypoint: Waypoint, heading: f64) {
        let fastest = self.shared.fastest();
        self.shared.listener.place(waypoint, heading, fastest, &self.shared.medium);
    }

    /// Makes the source's next waypoint place it at once. What it has sent still arrives from where it was.
    pub fn revive(&mut self, source: usize) {
        self.with_linked(source, |source, _| {
            source.track.lift();
            source.facing.iter_mut().for_each(|facing| facing.lift());
        });
    }

    /// From `frame` on, the listener hears a direct source as under the flat law.
    pub fn set_direct(&mut self, source: usize, frame: u64, direct: bool) {
        self.with_linked(source, |source, _| source.flags.set_direct(frame as usize % CHUNK, direct));
    }

    /// Turns the sound that a [linked](Link) source makes from `frame` on clockwise round the listener, at the same
    /// distance. While earlier sound of it is still in the air, the angle glides over three chunks.
    pub fn turn(&mut self, source: usize, frame: u64, radians: f32) {
        self.sources[source].turn.iter_mut().for_each(|turn| turn.set(frame as usize % CHUNK, radians));
    }

    /// Says that a source plays what it hears. Such sources hear each other no louder than lets their loop die away.
    pub fn set_echoing(&mut self, source: usize, echoing: bool) {
        self.with_linked(source, |source, _| source.flags.echoing = echoing);
    }

    /// Opens or closes a hearer's ear. Ears start open.
    pub fn set_hearing(&mut self, source: usize, open: bool) {
        if let Some(hearer) = self.sources[source].hearer {
            self.hearers[hearer as usize].open = open;
        }
    }

    /// Sheds work: a hearer hears only so many of the sounding sources, the nearest. `None` gives it all of them again.
    pub fn limit_hearing(&mut self, source: usize, most: Option<usize>) {
        if let Some(hearer) = self.sources[source].hearer {
            self.hearers[hearer as usize].selection.set_limit(most);
            self.crowd.iter_mut().for_each(|crowd| crowd.set_limit(hearer as usize, most));
        }
    }

    /// Sheds work: while this is set, the `high` quality reads its lines as the `normal` one does.
    pub fn limit_quality(&mut self, limited: bool) {
        self.shared.plain = limited;
    }

    /// Sheds work: echoes of a higher order are left out, and the tail makes up for them. `None` gives all again.
    pub fn limit_echoes(&mut self, order: Option<usize>) {
        self.reflecting.limit = order.unwrap_or(ORDERS);
    }

    /// The gain that distance gives a source at the listener.
    pub fn gain(&self, source: usize) -> f32 {
        let way = self.sources[source].track.roughly() - self.shared.listener.poses[3].motion.position;
        self.shared.medium.gain((way.length() as f32).max(1.0).recip())
    }

    /// The time that a sound made now will take to reach the listener's centre.
    pub fn travel(&self, source: usize) -> Frames {
        let source = &self.sources[source];
        if source.flags.is_direct() || self.shared.medium.pace == 0.0 {
            return Frames::ZERO;
        }
        self.shared.listener.vantage(&self.shared.medium).travel(source.track.latest().position, &self.shared.medium)
    }

    /// Starts the chunk at `frame`, after the ticks that fall on that frame and before any later ones.
    pub fn begin(&mut self, frame: u64, conditions: &Conditions) {
        let (shared, chunk) = (&mut self.shared, frame / CHUNK as u64);
        shared.chunk = chunk;
        let jumped = shared.listener.begin(chunk, conditions, &shared.medium);
        let growth = shared.home.map(|home| (Stretch::new(home, &shared.listener, conditions, &shared.medium), home));
        dispatch!(shared.level, _ => {
            for number in numbers(&self.in_use) {
                self.sources.get(number + AHEAD).into_iter().for_each(AirSource::prefetch);
                let source = &mut self.sources[number];
                if let Some((stretch, home)) = &growth {
                    source.hold(stretch, *home);
                }
                source.begin(chunk);
            }
        });

        let was_shadowed = std::mem::replace(&mut self.shadowed, conditions.walls.is_some());
        if let Some(field) = conditions.walls {
            let (walls, ear) = (Walls::new(field, self.cell, chunk, &shared.medium), shared.listener.poses[3]);
            for index in numbers(&self.in_use) {
                let AirSource { flags, track, .. } = &mut self.sources[index];
                let urgent = !was_shadowed || jumped || flags.jumped;
                walls.renew(&mut flags.shadow, index, urgent, || [ear.motion.position.flat(), track.position().flat()]);
            }
            for hearer in self.hearers.iter_mut().filter(|hearer| hearer.open) {
                hearer.renew_shadows(&walls, &self.sources, !was_shadowed);
            }
        } else if was_shadowed {
            self.sources.iter_mut().for_each(|source| source.flags.shadow = 0.0);
            self.hearers.iter_mut().for_each(Hearer::clear_shadows);
        }
        if let Some(crowd) = &mut self.crowd {
            let walls = conditions.walls.map(|field| Walls::new(field, self.cell, chunk, &self.shared.medium));
            crowd.renew_shadows(walls.as_ref(), &self.hearers, &self.sources);
        }
        if self.echoes.is_used() {
            let (view, field) = (self.shared.view(), conditions.reflecting);
            self.reflecting.begin(chunk, &self.sources, view.medium);
            self.echoes.begin(&self.reflecting, &view, jumped, field, &self.sources, numbers(&self.in_use));
            for hearer in self.hearers.iter_mut().filter(|hearer| hearer.open) {
                hearer.begin_echoes(&self.reflecting, &view, field, &self.sources);
            }
        }
    }

    /// Sends a span of each chunk that is `sounding`, from the sources numbered `first` and up. A source that is sent
    /// nothing is silent.
    pub fn emit(&mut self, first: usize, span: Span, chunks: &[Chunk], sounding: &[bool]) {
        let (sources, chunk) = (&mut self.sources[first..], self.shared.chunk);
        dispatch!(self.shared.level, _ => {
            for (number, (samples, &sounds)) in chunks.iter().zip(sounding).enumerate() {
                let later = |ahead: usize| sources.get(number + ahead).filter(|_| sounding.get(number + ahead) == Some(&true));
                later(2 * AHEAD).into_iter().for_each(AirSource::prefetch_line);
                later(AHEAD).into_iter().for_each(AirSource::prefetch_samples);
                let Some(source) = sources.get_mut(number).filter(|_| sounds) else { continue };
                // The usual span, as a constant, needs no loop.
                if span == (0..CHUNK) {
                    source.emit(chunk, 0..CHUNK, samples);
                } else {
                    source.emit(chunk, span.clone(), samples);
                }
            }
        });
    }

    /// Overwrites a span of each of the layout's [channels](Layout::channels) with some sources as the listener hears them.
    /// Returns false, and leaves them alone, if that is silence.
    pub fn listen(&mut self, range: Range<usize>, span: Span, ears: &mut [Chunk]) -> bool {
        let (view, sources) = (self.shared.view(), &mut self.sources[range.clone()]);
        // Each source is settled once: here up to the first that is audible, and the others as their turn comes.
        let first = sources.iter_mut().position(|source| {
            source.settle(&view, span.end);
            source.is_audible(&view)
        });
        if first.is_none() && !(self.echoes.is_used() && self.echoes.is_audible(sources, range.clone(), view.medium)) {
            return false;
        }
        let audible = &mut sources[first.unwrap_or(range.len())..];
        let (mix, mut any_wide) = (&mut self.mix.0, false);
        dispatch!(self.shared.level, simd => {
            mix[..view.layout.channels()].fill(SILENCE);
            let mut rest = audible.iter_mut();
            let jobs = std::iter::from_fn(#[inline(always)] || loop {
                rest.as_slice().get(LANES).into_iter().for_each(AirSource::prefetch_path);
                let source = rest.next()?;
                source.settle(&view, span.end);
                any_wide |= source.has_wide_paths();
                if source.is_audible(&view) && let Some(job) = source.narrow(&view) {
                    return Some(job);
                }
            });
            batch::run(simd, &view, jobs, &span, &mut mix[..view.layout.ears()]);
        });
        if any_wide {
            Self::add_wide_paths(&self.shared, audible, &span, mix);
        }
        let echoes = self.echoes.is_used() && self.echoes.is_audible(sources, range.clone(), view.medium);
        if echoes {
            let bed = &mut mix[view.layout.bed()];
            self.echoes.add(&self.reflecting, &self.shared.bed_view(), &self.sources, range, &span, bed);
        }
        for (ear, mix) in ears.iter_mut().zip(mix) {
            ear[span.clone()].copy_from_slice(&mix[span.clone()]);
        }
        true
    }

    /// Adds the paths of bands, and those to a listener with many channels or with headphones.
    #[inline(never)]
    fn add_wide_paths(shared: &Shared, sources: &mut [AirSource], span: &Span, mix: &mut [Chunk; HEAD_CHANNEL + 1]) {
        let view = shared.view();
        // On headphones, the sources that have no filter of their own are in the bed.
        let bed_view = if view.layout == Layout::Binaural { &shared.bed_view() } else { &view };
        let mut wholes = sources.iter_mut().filter(|it| it.head.is_none()).filter_map(|it| it.wide(&view));
        batch::run_apart(bed_view, &mut wholes, span, &mut mix[view.layout.bed()]);
        if sources.iter().any(AirSource::has_bands) {
            let mut bands = sources.iter_mut().filter(|it| it.head.is_none()).flat_map(|it| it.bands(view.medium));
            batch::run_apart(bed_view, &mut bands, span, &mut mix[view.layout.bed()]);
        }
        sources.iter_mut().filter(|it| it.head.is_some()).for_each(|it| it.add_through_head(&view, span, mix));
    }

    /// Writes what the sources that were [listened](Self::listen) to since the last call send to the room's tail. False
    /// if that is silence.
    #[inline]
    pub fn take_sent(&mut self, into: &mut Chunk) -> bool {
        self.echoes.take_sent(into)
    }

    /// What the room's tail follows during this chunk.
    pub fn tail_conditions(&self) -> TailConditions {
        TailConditions { slowness: self.shared.listener.conditions.slowness(), allowed: self.reflecting.allowed }
    }

    /// Ends the chunk, and mixes it for the hearers.
    pub fn end(&mut self) {
        let view = self.shared.bed_view();
        if view.medium.bands.is_some() || !self.hearers.is_empty() {
            self.sources.iter_mut().for_each(|source| source.settle(&view, CHUNK));
        }
        if let Some(crowd) = &mut self.crowd {
            return crowd.hear(&view, self.shared.era, &mut self.hearers, &self.sources);
        }
        Self::choose_sources(&mut self.hearers, &mut self.ranking, &self.sources);
        for hearer in &mut self.hearers {
            hearer.hear(&view, self.shared.era, &self.reflecting, &self.sources);
        }
    }

    /// Lets the next few hearers that have a limit choose the sources that they hear.
    fn choose_sources(hearers: &mut [Hearer], ranking: &mut Ranking, sources: &[AirSource]) {
        let chooses = |hearer: &Hearer| hearer.open && hearer.selection.limit().is_some_and(|limit| limit > 0);
        if !hearers.iter().any(chooses) {
            return;
        }
        let mut turns = ranking.gather(sources);
        for index in (ranking.next..hearers.len()).chain(0..ranking.next.min(hearers.len())) {
            if turns > 0 && chooses(&hearers[index]) {
                hearers[index].choose_sources(ranking, sources);
                ranking.next = index + 1;
                turns -= 1;
            }
        }
    }

    /// The heading in which a [locator](Setup::locators) last heard its strongest sound.
    pub fn direction(&self, source: usize) -> Option<f64> {
        self.hearers[self.sources[source].hearer? as usize].compass.heading()
    }

    /// For a hearer in a crowd that reads its level: what stands for the mean square of the last finished chunk.
    pub fn power(&self, source: usize) -> Option<f32> {
        self.crowd.as_ref()?.power(self.sources[source].hearer? as usize)
    }

    /// What a hearer heard during the last finished chunk, within ±2. `None` is silence, or in a crowd that it needs no mixture.
    pub fn mixture(&self, source: usize) -> Option<&Chunk> {
        self.hearers[self.sources[source].hearer? as usize].mixture()
    }
}
