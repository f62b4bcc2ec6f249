//! Sizes the air for a score.

use super::crowd::crowding;
use super::ears::headphones;
use super::memory::check_memory;
use crate::acoustics::{self, Space, Surfaces, UsualTravel};
use crate::host::Setup;
use crate::limits;
use crate::plan::Plan;
use crate::point::Point;
use crate::problem::{Place, Problem};
use crate::scene::{Choice, Edges, LawKind, Layout};
use crate::sim::{Score, start, start_height, storey};

/// In a world with open edges, the delay lines grow towards the limit of travel time as far as this many bytes allow.
const OPEN_BYTES: usize = 64 << 20;

/// With fewer sources than this, their lines are made whole from the start.
const CROWD: usize = 128;

/// Cells from the listener's start to the world's farthest corner.
fn far_corner(score: &Score) -> f64 {
    let (ear, size) = (start(score, score.scene().agents.len(), 0), score.terrain().field().size());
    Point::new(ear.x.max(size.x - ear.x), ear.y.max(size.y - ear.y)).length()
}

/// For a crowd whose lines can start short. An echo, an agent that hears and a listener that code moves can all come to
/// hear from much further back with no notice.
fn usual_travel(score: &Score, air: &acoustics::Setup, height: f64, is_open: bool) -> Option<UsualTravel> {
    let (scene, listener) = (score.scene(), score.scene().agents.len());
    let is_plain = air.hearers.is_empty() && air.surfaces == Surfaces::default();
    (air.sources >= CROWD && is_plain && scene.listener.code.text.trim().is_empty()).then(|| UsualTravel {
        home: start(score, listener, 0).at_height(start_height(scene, listener)) * scene.world.cell,
        reach: far_corner(score).hypot(height) * scene.world.cell,
        is_open,
    })
}

/// Refuses a scene in which a corner of the world, or an agent's start, is too far from the listener for sound.
fn check_travel(score: &Score) -> Result<(), Problem> {
    let (scene, corner) = (score.scene(), far_corner(score));
    let place = |agent| start(score, agent, 0).at_height(start_height(scene, agent));
    let away = |agent| (place(agent) - place(scene.agents.len())).length();
    let starts = scene.agents.iter().enumerate().map(|(index, agent)| (away(index), agent));
    let (cells, from, place) = match starts.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((cells, agent)) if cells > corner => (cells, format!("{:?}", agent.name), agent.place),
        _ => (corner, "the world's far corner".to_owned(), Place::START),
    };
    let seconds = cells * scene.world.cell / scene.law.speed;
    if scene.law.kind == LawKind::Flat || seconds <= limits::TRAVEL_SECONDS {
        return Ok(());
    }
    let message = format!(
        "sound takes {seconds:.1} s from {from} to the listener, past the limit of {} s of travel time: \
         raise the law's `speed`, or make `cell` smaller",
        limits::TRAVEL_SECONDS
    );
    Err(Problem::new(place, message))
}

/// The same for the longest echo.
fn check_echoes(air: &acoustics::Setup) -> Result<(), Problem> {
    let seconds = air.surfaces.reach() / air.law.speed;
    if air.law.kind == LawKind::Flat || seconds <= limits::TRAVEL_SECONDS {
        return Ok(());
    }
    let lower = if air.surfaces.tracing().order > 0 { "lower the room's `order`, " } else { "" };
    let message = format!(
        "an echo can take {seconds:.1} s, past the limit of {} s of travel time: \
         {lower}raise the law's `speed`, or make the world smaller",
        limits::TRAVEL_SECONDS
    );
    Err(Problem::new(Place::START, message))
}

/// The air for a score, if the whole of it fits the limit on memory.
pub fn air(score: &Score, setup: Setup) -> Result<acoustics::Setup, Problem> {
    check_travel(score)?;
    let air = unchecked_air(score, setup);
    check_echoes(&air)?;
    check_memory(score, &air)?;
    Ok(air)
}

pub(super) fn unchecked_air(score: &Score, setup: Setup) -> acoustics::Setup {
    let (scene, plans) = (score.scene(), score.plans());
    let size = score.terrain().field().size();
    // The host can move the listener by half the world, from a start that may itself be outside.
    let off_centre = (scene.listener.start.or(size * 0.5) - size * 0.5).length().max(size.length() / 2.0);
    let layout = scene.listener.layout.heard_on(setup.channels);
    let climbs = plans.iter().any(|plan| plan.motion.climbs);
    let heights = (0..plans.len()).map(|agent| start_height(scene, agent));
    let (low, high) =
        heights.fold(storey(scene).filter(|_| climbs).unwrap_or_default(), |(low, high), z| (z.min(low), z.max(high)));
    let closed = (off_centre + size.length() + (high - low)) * scene.world.cell;
    let has_stance = |plan: &&Plan| plan.motion.beams || plan.motion.reflects;
    let walls = Vec::from_iter(plans.iter().filter(|plan| plan.motion.reflects).flat_map(|plan| plan.copies.clone()));
    let surfaces = Surfaces::of(scene, size * scene.world.cell, walls.len());
    // An echo from a wall that moves goes there and back.
    let closed = (closed * if surfaces.walls > 0 { 2.0 } else { 1.0 }).max(surfaces.reach());
    let mut air = acoustics::Setup {
        sample_rate: setup.sample_rate,
        law: scene.law,
        layout,
        spacing: scene.listener.spacing,
        headphones: (layout == Layout::Binaural).then(|| headphones(score, setup.sample_rate)),
        standard_air: scene.settings.standard_air,
        cell: scene.world.cell,
        sources: plans[scene.agents.len()].linked().end(),
        hearers: plans.iter().filter(|plan| plan.hears()).flat_map(|plan| plan.copies.clone()).collect(),
        locators: plans
            .iter()
            .filter(|plan| plan.senses.is_some_and(|it| it.direction))
            .flat_map(|plan| plan.copies.clone())
            .collect(),
        crowd: crowding(score),
        links: plans.iter().flat_map(links).collect(),
        stems: setup.stems.count(),
        height: climbs || high > low,
        facing: plans.iter().filter(has_stance).flat_map(|plan| plan.copies.clone()).collect(),
        taps_on_demand: scene.settings.motion_on_time,
        walls,
        surfaces,
        reach: closed,
        usual_travel: None,
    };
    let opens =
        |agent| score.program(agent).names("edges").iter().any(|name| Edges::ALL[*name as usize].1 == Edges::Open);
    let is_open = scene.world.edges == Edges::Open || (0..plans.len()).any(opens) || climbs && scene.room.is_none();
    if is_open {
        let starts = scene.agents.iter().map(|agent| agent.start.or(Point::ZERO).length() * scene.world.cell);
        let least = closed + starts.fold(0.0, f64::max);
        air.reach = least.max(limits::TRAVEL_SECONDS * scene.law.speed);
        while air.reach > least && Space::bytes(&air) > OPEN_BYTES {
            air.reach = least.max(air.reach / 2.0);
        }
    }
    air.usual_travel = usual_travel(score, &air, high - low, is_open);
    air
}

fn links(plan: &Plan) -> impl Iterator<Item = acoustics::Link> {
    plan.linked().all().map(|(source, copy)| acoustics::Link { source, leader: plan.copies.start + copy })
}
