//! All that reflects during one chunk: what the echoes of every source and receiver have in common.

use fearless_simd::{Level, dispatch};

use super::reflectors::{FURTHEST, Nearest, Panel};
use super::shoebox;
use crate::acoustics::medium::properties::Medium;
use crate::acoustics::medium::shadow::Shade;
use crate::acoustics::path::image::Mirror;
use crate::acoustics::setup::Setup;
use crate::acoustics::source::AirSource;
use crate::acoustics::surfaces::Surfaces;
use crate::chunk::{CHUNK, Span};
use crate::dsp::blocks::{LANES, Row};
use crate::dsp::{BandGains, Shelves, Shelving};
use crate::point::Point;
use crate::scene::RoomSettings;
use crate::state::state;
use crate::terrain::Field;

pub const ORDERS: usize = RoomSettings::HIGHEST_ORDER;
/// How often the reflectors of a source are looked for.
const REVIEW_SECONDS: f64 = 0.01;
/// They are looked for less often for each so many moving walls, and cells across the terrain. That bounds the cost.
const WALLS_PER_REVIEW: usize = 16;
const CELLS_PER_REVIEW: usize = 128;

#[derive(Clone)]
pub struct Reflecting {
    pub surfaces: Surfaces,
    cell: f64,
    corners: [f32; 2],
    pub images: Box<[Mirror<'static>]>,
    /// Counts the changes of the box, which move its images.
    pub era: u64,
    /// The sources that can be walls. Those that are come first among the panels.
    bodies: Box<[u32]>,
    panels: Box<[Panel]>,
    standing: usize,
    /// Chunks from one review of a source to the next, and whether all are due now.
    interval: u64,
    urgent: bool,
    /// The amplitude that a wall leaves of each band, and what that was when the chunk began.
    kept: Option<[Shade; 3]>,
    kept_before: [f32; 3],
    /// If those differ by band: the filter of each order, at the start and the end of the chunk.
    shelvings: Option<[[Shelving; ORDERS]; 2]>,
    /// The highest order that the load allows, as last asked for and as it stood when the chunk began.
    pub limit: usize,
    pub allowed: usize,
    /// Scratch for a swap: each source's number in the new space.
    heirs: Box<[Option<u32>]>,
}

state!(Reflecting {
    surfaces: fixed,
    cell: fixed,
    corners: fixed,
    images: scratch,
    era: value + no_adopt,
    bodies: scratch,
    panels: scratch,
    standing: value + no_adopt,
    interval: fixed,
    urgent: value(true) + copied,
    kept: value + copied,
    kept_before: value + copied,
    shelvings: value + copied,
    limit: value(ORDERS) + copied,
    allowed: value(ORDERS) + copied,
    heirs: scratch,
}, after_adopt: Self::count_change);

impl Reflecting {
    pub fn new(setup: &Setup) -> Self {
        let surfaces = setup.surfaces;
        let cells = if surfaces.painted { (surfaces.size.x.max(surfaces.size.y) / setup.cell) as usize } else { 0 };
        let rarity = 1 + cells.min(2 * FURTHEST) / CELLS_PER_REVIEW + surfaces.walls / WALLS_PER_REVIEW;
        let bodies = if surfaces.walls > 0 { &setup.walls[..] } else { &[] };
        Self {
            surfaces,
            cell: setup.cell,
            corners: Shelves::corners(setup.sample_rate),
            images: shoebox::images(&surfaces),
            era: 0,
            bodies: bodies.iter().map(|source| *source as u32).collect(),
            panels: vec![Panel::default(); bodies.len()].into(),
            standing: 0,
            interval: (REVIEW_SECONDS * setup.sample_rate / CHUNK as f64).ceil() as u64 * rarity as u64,
            urgent: true,
            kept: None,
            kept_before: [0.0; 3],
            shelvings: None,
            limit: ORDERS,
            allowed: ORDERS,
            heirs: vec![None; if bodies.is_empty() { 0 } else { setup.sources }].into(),
        }
    }

    /// The memory that it needs for the moving walls.
    pub fn wall_bytes(setup: &Setup) -> usize {
        let heirs = if setup.surfaces.walls > 0 { setup.sources * size_of::<Option<u32>>() } else { 0 };
        heirs + setup.surfaces.walls * (size_of::<u32>() + size_of::<Panel>())
    }

    fn count_change(&mut self, old: &mut Self) {
        let shape = |it: &Self| it.surfaces.room.map(|room| (it.surfaces.size, room.floor, room.ceiling, room.order));
        self.era = old.era + u64::from(shape(self) != shape(old));
    }

    /// For a swap away from it: the new number of each source, given the old number of each. Only walls need that.
    pub fn heirs(&mut self, kept: &[Option<u32>]) -> &[Option<u32>] {
        self.heirs.fill(None);
        for (was, heir) in kept.iter().zip(0..) {
            was.and_then(|was| self.heirs.get_mut(was as usize)).into_iter().for_each(|slot| *slot = Some(heir));
        }
        &self.heirs
    }

    /// Starts a chunk, after the sources have.
    pub fn begin(&mut self, chunk: u64, sources: &[AirSource], medium: &Medium) {
        let wanted = self.surfaces.room.unwrap_or_default().absorption.map(|lost| (1.0 - lost).sqrt() as f32);
        self.urgent = self.kept.is_none();
        let kept = self.kept.get_or_insert(wanted.map(Shade::at));
        self.kept_before = kept.map(Shade::depth);
        kept.iter_mut().zip(wanted).for_each(|(kept, wanted)| kept.follow(wanted, medium));
        let ends = [self.kept_before, self.kept()];
        self.shelvings = ends.iter().any(|kept| *kept != [kept[0]; 3]).then(|| ends.map(shelvings));
        self.allowed = self.limit;
        self.standing = 0;
        for &source in &self.bodies {
            let AirSource { track, facing, flags, .. } = &sources[source as usize];
            let Some(stance) = facing.as_ref().map(|facing| facing.at(chunk + 1, 0.0)) else { continue };
            self.urgent |= flags.jumped && self.bodies.len() <= WALLS_PER_REVIEW;
            if stance.wall > 0.0 {
                let (segment, centre) = (track.segment_now(), track.position().flat());
                self.panels[self.standing] =
                    Panel { source, segment, centre, normal: stance.forward, length: stance.wall };
                self.standing += 1;
            }
        }
    }

    /// Whether the reflectors between two bodies are looked for now. `turn` is the chunk plus any number of their own.
    pub fn is_due(&self, turn: u64) -> bool {
        self.urgent || turn.is_multiple_of(self.interval)
    }

    /// The reflectors between two ends. A wall gives no echo of the two `bodies` that are at those ends.
    pub fn nearest(&self, ends: [Point; 2], bodies: [u32; 2], field: Option<&Field>) -> Nearest {
        let (mut nearest, field) = (Nearest::default(), field.filter(|_| self.surfaces.painted));
        if let Some(field) = field {
            nearest.try_painted(field, ends, self.cell);
        }
        for panel in self.panels[..self.standing].iter().filter(|panel| !bodies.contains(&panel.source)) {
            nearest.try_panel(panel, ends, field, self.cell);
        }
        nearest
    }

    fn kept(&self) -> [f32; 3] {
        self.kept.map_or([0.0; 3], |kept| kept.map(Shade::depth))
    }

    /// The amplitude that a wall leaves of the band that it takes least from, and whether that is as it was.
    pub fn gain(&self) -> (f32, bool) {
        (largest(self.kept()), self.kept() == self.kept_before)
    }

    /// Whether walls take more from some band than from another.
    pub fn colours(&self) -> bool {
        self.shelvings.is_some()
    }

    /// Takes from echoes what the walls take beyond [`gain`](Self::gain). All that have met as many walls share a filter:
    /// `rows` has so many `channels` of the first order, then of the second and the third.
    #[inline(never)]
    pub fn colour(&self, level: Level, span: &Span, rows: &mut [Row], channels: usize, filters: &mut [Shelves]) {
        let Some(shelvings) = &self.shelvings else { return };
        dispatch!(level, simd => {
            for (group, (rows, filter)) in rows.chunks_mut(LANES).zip(filters).enumerate() {
                let lane = |order: usize| (order * channels).saturating_sub(group * LANES);
                let mut gains = [BandGains::default(); 2];
                for (gains, shelvings) in gains.iter_mut().zip(shelvings) {
                    for (order, shelving) in shelvings.iter().enumerate() {
                        gains.set(lane(order)..lane(order + 1), shelving);
                    }
                }
                filter.process(simd, span, rows, self.corners, [&gains[0], &gains[1]]);
            }
        });
    }
}

/// What each order of echoes keeps of each band, relative to the band that it keeps most of.
fn shelvings(kept: [f32; 3]) -> [Shelving; ORDERS] {
    let ratios = kept.map(|band| band / largest(kept).max(1e-9));
    std::array::from_fn(|order| Shelving::new(ratios.map(|ratio| (0..order).fold(ratio, |all, _| all * ratio)), 0.0))
}

fn largest(bands: [f32; 3]) -> f32 {
    bands.into_iter().fold(0.0, f32::max)
}
