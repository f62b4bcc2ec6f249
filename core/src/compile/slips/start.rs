//! Starting places that a room does not hold.

use super::findings::{Findings, short};
use crate::problem::Place;
use crate::sim::start_height;

pub fn check(agent: usize, findings: &mut Findings<'_>) {
    let scene = findings.scene;
    let Some(room) = &scene.room else { return };
    let start = scene.agents.get(agent).map_or(scene.listener.start, |agent| agent.start);
    let height = start_height(scene, agent);
    let message = match start.z.filter(|z| *z != height) {
        Some(z) if z > height => format!("the ceiling is {} m up, at `z = {}`", short(room.ceiling), short(height)),
        Some(_) => format!("the floor is {} m down, at `z = {}`", short(room.floor), short(height)),
        None => return,
    };
    findings.at(
        false,
        Place::of("", 0),
        format!("its `z` is in cells and lies outside the room, so it is cut: {message}"),
    );
}
