//! Decides whether a score's hearers are a crowd, and what each then needs.

use super::needs::Mentions;
use crate::acoustics::Crowding;
use crate::builtins::Need;
use crate::sim::Score;

/// Whether it has so many hearers that a path from every source to each would be too dear.
pub(super) fn is_crowd(score: &Score) -> bool {
    let (scene, plans) = (score.scene(), score.plans());
    let hearers = plans.iter().filter(|plan| plan.hears()).map(|plan| plan.copies.len()).sum();
    Crowding::is_crowd(hearers, plans[scene.agents.len()].linked().end(), scene.law.kind)
}

/// `None` if every path is exact.
pub(super) fn crowding(score: &Score) -> Option<Crowding> {
    if !(score.scene().settings.crowd_hearing && is_crowd(score)) {
        return None;
    }
    let mut crowding = Crowding { shadows: score.scene().terrain.walls, ..Crowding::default() };
    for (agent, plan) in score.plans().iter().enumerate().filter(|(_, plan)| plan.hears()) {
        let mentions = Mentions::of(score.program(agent));
        let analyses = [Need::Onsets, Need::Pitch, Need::Centroid, Need::Bands].into_iter().any(|it| mentions.has(it));
        if mentions.has(Need::Level) {
            crowding.levels.extend(plan.copies.clone());
        }
        if analyses || plan.echo.is_some() {
            crowding.mixtures.extend(plan.copies.clone());
        }
    }
    Some(crowding)
}
