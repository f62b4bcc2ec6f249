//! How each copy begins.

use super::sequencer::Part;
use super::world::{Body, fold, fold_height};
use super::{AgentCopy, CopyState, Life, Score};
use crate::plan::Stream;
use crate::point::Point;
use crate::random::Random;
use crate::scene::{Edges, Scene};

/// Where a copy starts, in cells. One that is scattered keeps out of walls.
pub fn start(score: &Score, agent: usize, copy: usize) -> Point {
    /// Few, since this also runs on the audio thread.
    const DRAWS: usize = 24;
    let (scene, terrain, first) = (score.scene(), score.terrain(), first_draw(score, agent, copy));
    let (x, y) = match scene.agents.get(agent) {
        Some(written) if scene.terrain.walls && written.count > 1 => (written.start.x, written.start.y),
        _ => return first,
    };
    if x.and(y).is_some() || !terrain.field().is_wall(first) {
        return first;
    }
    let mut rng = score.plans()[agent].stream(Stream::Scatter, copy).fork(0);
    (1..DRAWS).map(|_| draw(score, agent, &mut rng)).find(|at| !terrain.field().is_wall(*at)).unwrap_or_else(|| {
        let clearing = terrain.clearings().get(rng.below(terrain.clearings().len())).filter(|_| x.or(y).is_none());
        clearing.map_or(first, |corner| *corner + Point::new(0.5, 0.5))
    })
}

/// True only if each copy of an agent has the same [`start`] as in another score, where the agent has the number `was`.
pub(super) fn starts_alike(score: &Score, agent: usize, old: &Score, was: usize) -> bool {
    let grounds = |score: &Score, agent: usize| {
        let scene = score.scene();
        let written = scene.agents.get(agent).map(|written| (written.start, written.count));
        (
            written,
            scene.listener.start,
            scene.seed,
            scene.world.edges,
            scene.terrain.walls,
            score.terrain().field().size(),
        )
    };
    let has_same_walls = !score.scene().terrain.walls || std::sync::Arc::ptr_eq(score.terrain(), old.terrain());
    grounds(score, agent) == grounds(old, was) && has_same_walls
}

/// The heights of the room's floor and ceiling, in cells.
pub fn storey(scene: &Scene) -> Option<(f64, f64)> {
    scene.room.as_ref().map(|room| (-room.floor / scene.world.cell, room.ceiling / scene.world.cell))
}

/// The height at which an agent's copies start, or the listener, in cells.
pub fn start_height(scene: &Scene, agent: usize) -> f64 {
    let written = scene.agents.get(agent).map_or(scene.listener.start, |agent| agent.start).z.unwrap_or(0.0);
    // A start that bounced would be nowhere near where it was asked for.
    let edges = if scene.world.edges == Edges::Open { Edges::Open } else { Edges::Clamp };
    fold_height(written, storey(scene), edges).0
}

/// Where a copy would start if there were no walls.
fn first_draw(score: &Score, agent: usize, copy: usize) -> Point {
    draw(score, agent, &mut score.plans()[agent].stream(Stream::Scatter, copy))
}

fn draw(score: &Score, agent: usize, rng: &mut Random) -> Point {
    let (scene, size) = (score.scene(), score.terrain().field().size());
    let Some(written) = scene.agents.get(agent) else { return scene.listener.start.or(size * 0.5) };
    let default = if written.count > 1 { Point::new(rng.unit() * size.x, rng.unit() * size.y) } else { size * 0.5 };
    fold(written.start.or(default), size, scene.world.edges)
}

pub(super) fn first_state(score: &Score, agent: usize, copy: usize) -> CopyState {
    let (scene, plan) = (score.scene(), &score.plans()[agent]);
    let heading = if agent == scene.agents.len() { scene.listener.heading } else { 0.0 };
    let body = Body::new(start(score, agent, copy).at_height(start_height(scene, agent)), heading, scene.world.edges);
    let life = if copy < plan.count { Life::Alive } else { Life::Free(0) };
    CopyState::new(life, body, plan.cadence, plan.stream(Stream::Rand, copy))
}

impl AgentCopy {
    /// One copy of an agent, as it is at the top of the song.
    pub fn new(score: &Score, agent: usize, copy: usize) -> Self {
        let plan = &score.plans()[agent];
        Self { state: first_state(score, agent, copy), parts: vec![Part::new(plan.capacity); plan.voices].into() }
    }
}
