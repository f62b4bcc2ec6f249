//! All the state of a simulation.

use std::sync::Arc;

use super::budget::Budget;
use super::due_set::DueSet;
use super::midi_out::MidiOut;
use super::next_due::NextDue;
use super::record::Replays;
use super::start::{first_state, storey};
use super::world::{Crowd, Ground, Keyboard, Mail, Sighting, Solids, World};
use super::{AgentCopy, Score, TickContext};
use crate::acoustics::{self, Geometry};
use crate::host::Controls;
use crate::plan::Plan;
use crate::protocol::{CommandSink, Feedback, NoSound, RenderCommand, ReverbSettings, Touches};
use crate::reserved::Reserved;
use crate::script::{Fault, Machine, Memory};
use crate::state::state;
use crate::units::Beats;

/// Steps for one tick of one copy. Code that needs more is stopped.
pub(super) const TICK_BUDGET: u32 = 250_000;

/// Until which frames an agent has each reason to tick while the transport stands: see `stopped.rs`.
#[derive(Clone, Copy, Default)]
pub(super) struct Engagement {
    pub keys: u64,
    pub input: u64,
    pub audition: u64,
    /// Whether it had any, when that was last asked.
    pub engaged: bool,
}

/// The kinds of warning that one agent has reported since the last run or start. Any beyond these are dropped.
#[derive(Clone, Copy, Default)]
pub(super) struct Warned(pub [&'static str; 8]);

/// What the copies of one agent share, and what they own that built-ins cannot see.
#[derive(Clone)]
pub(super) struct AgentState {
    pub machine: Machine,
    /// The `mem` of each copy.
    pub memories: Box<[Memory]>,
    pub reverb: ReverbSettings,
    pub muted: bool,
    /// The fault that has stopped it until the next run or start, and the copy that ran into it.
    pub fault: Option<(usize, Fault)>,
    pub engagement: Engagement,
    pub replays: Option<Replays>,
    /// The frame on which it last skipped a tick for the budget.
    pub yielded: Option<u64>,
    pub warned: Warned,
    /// Counts the MIDI keys, which go to the copies in turn.
    pub presses: usize,
}

state!(AgentState {
    machine: nested + no_adopt,
    memories: nested + no_adopt,
    reverb: value,
    muted: value + no_reset + no_adopt,
    fault: value + no_adopt,
    engagement: value,
    replays: nested + no_adopt,
    yielded: value,
    warned: value + no_adopt,
    presses: value,
});

/// The agents of one score, living through time. Only `new` and `clone` allocate.
#[derive(Clone)]
pub struct Sim {
    pub(super) score: Score,
    pub(super) tick: TickContext,
    /// One for each agent, then the listener's.
    pub(super) agents: Box<[AgentState]>,
    /// The agent of each id.
    pub(super) owners: Arc<[u8]>,
    /// The values of `world.NAME`.
    pub(super) shared: Box<[f64]>,
    /// Scratch for those values as they will be at another position.
    pub(super) foreseen: Box<[f64]>,
    pub(super) geometry: Geometry,
    pub(super) solids: Option<Box<Solids>>,
    pub(super) feedback: Feedback,
    pub(super) midi: MidiOut,
    pub(super) budget: Budget,
    /// No hit is played for a position after this.
    pub(super) song_end: Beats,
    pub(super) due: DueSet,
    pub(super) next_due: NextDue,
    /// Scratch for the ids that are due on one frame.
    pub(super) round: Reserved<u32>,
}

// What goes by name, by agent or by id moves in `swap.rs`.
state!(Sim {
    score: shared,
    tick: nested,
    agents: nested + no_adopt,
    owners: shared,
    shared: buffer + no_adopt,
    foreseen: scratch,
    geometry: nested + no_adopt,
    solids: nested,
    feedback: nested,
    midi: nested + swapped,
    budget: value + no_adopt,
    song_end: value + no_reset + copied,
    due: nested + no_adopt,
    next_due: nested,
    round: nested + no_adopt,
}, before_reset: Self::return_copies_to_start);

impl Sim {
    /// At the top of the song, in this air.
    pub fn new(score: &Score, air: &acoustics::Setup) -> Self {
        let (scene, plans, terrain) = (score.scene(), score.plans(), score.terrain());
        let world = World {
            ground: Ground::new(
                terrain.clone(),
                scene.terrain.walls,
                storey(scene),
                plans.iter().any(|plan| plan.paints),
            ),
            crowd: Crowd::new(air.sources - air.links.len(), terrain.field().size()),
            mail: Mail::new(score.names().messages.len()),
            keyboard: Keyboard::default(),
            knobs: scene.macros,
        };
        let all =
            || plans.iter().enumerate().flat_map(|(agent, plan)| (0..plan.copies.len()).map(move |copy| (agent, copy)));
        // A list that grew as it went would leave its smaller selves behind in the process's memory.
        let mut copies = Vec::with_capacity(all().count());
        copies.extend(all().map(|(agent, copy)| AgentCopy::new(score, agent, copy)));
        let owners: Arc<[u8]> = all().map(|(agent, _)| agent as u8).collect();
        let agent_state = |(agent, plan): (usize, &Plan)| AgentState {
            machine: Machine::new(score.program(agent)),
            memories: plan.copies.clone().map(|_| Memory::new(score.program(agent))).collect(),
            reverb: ReverbSettings::default(),
            muted: false,
            fault: None,
            engagement: Engagement::default(),
            replays: Replays::new(score, agent, plan.copies.len()),
            yielded: None,
            warned: Warned::default(),
            presses: 0,
        };
        let ears = plans.iter().filter(|plan| plan.senses.is_some()).map(|plan| plan.copies.end).max();
        Self {
            score: score.clone(),
            tick: TickContext::new(world, copies.into(), plans, score.names().clone(), scene.seed),
            agents: plans.iter().enumerate().map(agent_state).collect(),
            shared: vec![0.0; score.names().shared.len()].into(),
            foreseen: vec![0.0; score.names().shared.len()].into(),
            geometry: Geometry::new(air, |id| owners.get(id).is_some_and(|owner| plans[usize::from(*owner)].leads)),
            solids: (plans.iter().any(|plan| plan.motion.solid))
                .then(|| Box::new(Solids::new(owners.len() - 1, terrain.field().size()))),
            feedback: Feedback::new(ears.unwrap_or(0)),
            midi: MidiOut::new(),
            budget: Budget::default(),
            song_end: Beats::NEVER,
            due: DueSet::new(owners.len()),
            next_due: NextDue::new(owners.len()),
            round: Reserved::new(owners.len()),
            owners,
        }
        .with_all_shown()
    }

    fn with_all_shown(mut self) -> Self {
        self.show_all(&mut NoSound);
        self
    }

    fn return_copies_to_start(&mut self) {
        for (agent, plan) in self.score.plans().iter().enumerate() {
            for (copy, id) in plan.copies.clone().enumerate() {
                self.tick.copies[id].state = first_state(&self.score, agent, copy);
            }
        }
    }

    /// The score that it plays.
    pub fn score(&self) -> &Score {
        &self.score
    }

    /// The terrain and the keys as they are now, and the feedback for a renderer to write.
    pub fn for_renderer(&mut self) -> (&Ground, &Touches, &mut Feedback) {
        (&self.tick.world.ground, self.tick.world.keyboard.touches(), &mut self.feedback)
    }

    /// Takes the host's macros and mutes.
    pub fn set_controls(&mut self, controls: &Controls) {
        self.tick.world.knobs = controls.knobs();
        self.song_end = controls.song_end;
        for (state, agent) in self.agents.iter_mut().zip(&self.score.scene().agents) {
            state.muted = controls.muted[agent.slot];
        }
        self.midi.end(|slot| controls.muted[slot]);
    }

    /// Sheds work: lets all snippets together take only so many steps a second.
    pub fn limit_steps(&mut self, per_second: f64) {
        self.budget.income = per_second;
    }

    /// Counts the living, and tells the crowd and the renderer who is alive and where.
    pub fn show_all(&mut self, commands: &mut dyn CommandSink) {
        for range in &mut self.tick.ranges {
            range.living = self.tick.copies[range.copies.clone()].iter().filter(|it| it.state.is_alive()).count();
        }
        (0..self.owners.len()).for_each(|id| self.show(id, 0, commands));
    }

    /// Lets the others see a copy as it is now.
    #[inline]
    pub(super) fn show(&mut self, id: usize, now: u64, commands: &mut dyn CommandSink) {
        let state = &self.tick.copies[id].state;
        let alive = state.is_alive();
        self.tick.world.crowd.show(id, Sighting { position: state.body.place(), velocity: state.body.motion(), alive });
        if self.plan_of(id).hears() {
            commands.apply(now, RenderCommand::Listening(id, alive));
        }
    }

    /// The listener's id.
    #[inline]
    pub(super) fn listener(&self) -> usize {
        self.owners.len() - 1
    }

    #[inline]
    pub(super) fn agent_of(&self, id: usize) -> usize {
        usize::from(self.owners[id])
    }

    /// The agent of an id, and the copy's number within it.
    #[inline]
    pub(super) fn agent_and_copy(&self, id: usize) -> (usize, usize) {
        (self.agent_of(id), id - self.plan_of(id).copies.start)
    }

    #[inline]
    pub(super) fn plan(&self, agent: usize) -> &Plan {
        &self.score.plans()[agent]
    }

    #[inline]
    pub(super) fn plan_of(&self, id: usize) -> &Plan {
        self.plan(self.agent_of(id))
    }
}
