//! Moves what is alive from an old simulation into a new one, so that only what was edited changes.

use super::copy::Scout;
use super::start::{first_state, start, start_height, starts_alike};
use super::{CopyState, Sim};
use crate::chunk::CHUNK;
use crate::clock::Clock;
use crate::plan::{Matches, Plan};
use crate::state::State;
use crate::units::{Frames, Seconds};

/// The most by which a run for the next beat or bar comes early: for a tick, and for the travel time.
const EARLY_FOR_A_TICK: Seconds = Seconds(0.05);
const EARLY_FOR_TRAVEL: Seconds = Seconds(0.25);

/// One copy that both scores have.
#[derive(Clone, Copy)]
struct Match {
    /// The agent's number in the new score and in the old.
    agent: usize,
    was: usize,
    copy: usize,
    same_code: bool,
    /// Whether the copy would start where it did.
    same_start: bool,
    /// Whether the new simulation has it already, with all the others.
    has_moved: bool,
}

impl Sim {
    /// How long before a beat new code must take over, to have ticked before that beat is played.
    pub fn notice(&self, clock: &Clock) -> Frames {
        let lead = self.longest_lead().min(clock.frames_of(EARLY_FOR_TRAVEL));
        let tick = clock.frames_of(Seconds(1.0 / self.score.scene().world.rate).min(EARLY_FOR_A_TICK));
        lead + tick + Frames(2.0 * CHUNK as f64)
    }

    /// Goes on from the simulation of another score, between two chunks.
    pub fn go_on_from(&mut self, old: &mut Self, matches: Matches<'_>, clock: &Clock) {
        self.adopt(old);
        self.budget.go_on_from(&old.budget, &matches.agents);
        // The usual edit leaves every copy in its place in memory, and thousands of them need not be moved one by one.
        let has_moved = self.is_laid_out_as(old, matches);
        if has_moved {
            std::mem::swap(&mut self.tick.copies, &mut old.tick.copies);
            self.geometry.adopt(&mut old.geometry);
        } else {
            self.geometry.adopt_sources(&old.geometry, matches.copies);
        }
        let (names, old_names) = (self.score.names(), old.score.names());
        self.tick.world.mail.adopt_letters(&old.tick.world.mail, same_names(&names.messages, &old_names.messages));
        for (name, old_name) in same_names(&names.shared, &old_names.shared) {
            self.shared[name] = old.shared[old_name];
        }

        // A bit for each slot whose agent is still on it, and for each whose code is the same too.
        let (mut staying, mut unchanged) = (0u64, 0u64);
        for agent in 0..self.agents.len() {
            let Some(was) = matches.agents[agent] else { continue };
            let same_code = self.score.has_same_code(agent, &old.score, was);
            let same_start = starts_alike(&self.score, agent, &old.score, was);
            self.agents[agent].adopt(&mut old.agents[was]);
            if !self.plan(agent).reverb {
                self.agents[agent].reverb.amount = 0.0;
            }
            for copy in 0..self.plan(agent).copies.len().min(old.plan(was).copies.len()) {
                self.adopt_copy(Match { agent, was, copy, same_code, same_start, has_moved }, old, clock);
            }
            if let Some((now, before)) = self.score.scene().agents.get(agent).zip(old.score.scene().agents.get(was)) {
                let bit = u64::from(now.slot == before.slot) << now.slot;
                staying |= bit;
                unchanged |= if same_code && now.count == before.count && now.pool == before.pool { bit } else { 0 };
            }
        }
        self.midi.end(|slot| staying >> slot & 1 == 0);
        self.midi.end_begun(|slot| unchanged >> slot & 1 == 0);
    }

    /// Whether each copy has the id that it had, and what it owned there is all that it needs here.
    fn is_laid_out_as(&self, old: &Self, matches: Matches<'_>) -> bool {
        let (plans, old_plans) = (self.score.plans(), old.score.plans());
        let is_alike = |(agent, (plan, was)): (usize, (&Plan, &Plan))| {
            matches.agents[agent] == Some(agent)
                && (&plan.copies, plan.voices, plan.leads) == (&was.copies, was.voices, was.leads)
                && plan.capacity <= was.capacity
                && plan.linked().end() == was.linked().end()
        };
        plans.len() == old_plans.len() && plans.iter().zip(old_plans).enumerate().all(is_alike)
    }

    #[inline]
    fn adopt_copy(&mut self, matched: Match, old: &mut Self, clock: &Clock) {
        let Match { agent, was, copy, same_code, same_start, has_moved } = matched;
        let (scene, plan, old_plan) = (self.score.scene(), &self.score.plans()[agent], &old.score.plans()[was]);
        let (id, old_id) = (plan.copies.start + copy, old_plan.copies.start + copy);
        if plan.senses.is_some() && plan.senses == old_plan.senses {
            self.feedback.heard[id] = old.feedback.heard[old_id];
        }
        let (it, former) = (&mut self.tick.copies[id], &mut old.tick.copies[old_id]);
        // Changing the code or the count brings the first copies back to life.
        let was_alive = if has_moved { it.state.is_alive() } else { former.state.is_alive() };
        if !was_alive && copy < plan.count && !(same_code && plan.count == old_plan.count) {
            if has_moved {
                std::mem::swap(it, former);
            }
            return;
        }
        let memory = &mut self.agents[agent].memories[copy];
        memory.adopt_by_name(&old.agents[was].memories[copy], self.score.program(agent), old.score.program(was));
        let replays = self.agents[agent].replays.as_mut().zip(old.agents[was].replays.as_mut());
        if let Some((replays, old_replays)) = replays.filter(|_| same_code) {
            let (record, old_record) = (&mut replays.records[copy], &mut old_replays.records[copy]);
            record.adopt(old_record);
            record.memory.adopt_by_name(&old_record.memory, self.score.program(agent), old.score.program(was));
            for (name, old_name) in same_names(&self.score.names().shared, &old.score.names().shared) {
                record.shared[name] = old_record.shared[old_name];
            }
        }
        if !has_moved {
            it.adopt(former);
        }
        it.state.described = None;
        if !same_code {
            it.parts.iter_mut().for_each(|part| part.outdate());
            it.state.lights = Default::default();
        }

        // What the code no longer sets goes back to the scene's value.
        let CopyState { body, ticker, rng, lead, cue, walker, scout, run_up, farthest, foresight, .. } = &mut it.state;
        if !plan.sets_cadence || plan.cadence_is_constant && !same_code {
            ticker.set(plan.cadence, clock, clock.now());
        }
        body.edges = if plan.sets_edges { body.edges } else { scene.world.edges };
        body.friction = if plan.sets_friction { body.friction } else { 0.0 };
        let motion = plan.motion;
        body.build.beam = if motion.beams { body.build.beam } else { 0.0 };
        body.build.wall = if motion.reflects { body.build.wall } else { 0.0 };
        (body.build.radius, body.build.mass) =
            if motion.solid { (body.build.radius, body.build.mass) } else { (0.0, None) };
        *foresight = if motion.foreseen { *foresight } else { Default::default() };
        (*run_up, *farthest) = if motion.runs_up { (*run_up, *farthest) } else { (Frames::ZERO, Frames::ZERO) };
        *lead = if plan.leads { *lead } else { Frames::ZERO };
        *cue = if plan.cues { *cue } else { Frames::ZERO };
        *scout = if plan.scouts { *scout } else { Scout::default() };
        *walker = walker.filter(|_| plan.thread);
        if scene.seed != old.score.scene().seed {
            *rng = first_state(&self.score, agent, copy).rng;
        }
        if agent == scene.agents.len() && scene.listener.heading != old.score.scene().listener.heading {
            body.heading = scene.listener.heading;
        }
        let ground = &self.tick.world.ground;
        if !same_start && copy < plan.count && start(&self.score, agent, copy) != start(&old.score, was, copy) {
            body.jump(start(&self.score, agent, copy), ground);
        } else if ground.field().size() != old.score.terrain().field().size() {
            body.jump(body.position, ground);
        }
        let height = start_height(scene, agent);
        if !motion.climbs {
            (body.climb, body.lift) = (0.0, 0.0);
        }
        let stays = motion.climbs && height == start_height(old.score.scene(), was);
        body.jump_to_height(if stays { body.height } else { height }, ground);
    }
}

/// Pairs each name's number with its number among the old names.
fn same_names<'a>(names: &'a [String], old: &'a [String]) -> impl Iterator<Item = (usize, usize)> + 'a {
    names.iter().enumerate().filter_map(|(index, name)| {
        let was = if old.get(index) == Some(name) { Some(index) } else { old.iter().position(|old| old == name) };
        Some((index, was?))
    })
}
