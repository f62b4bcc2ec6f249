//! Finds who is due in a span, without visiting the many who are not.

use super::perform::chunk_start;
use super::stage::Stage;
use crate::acoustics::Vantage;
use crate::builtins::AgentCopy;
use crate::chunk::{CHUNK, Span};
use crate::clock::{Cadence, Clock, frame_of};

/// Chunks between two renewals of a moving player's lead. At 48 kHz that keeps it within 1 ms up to 60 m/s.
const TURNS: usize = 4;

/// What is known of each player's future, for as long as the clock and the listener hold steady.
pub(super) struct Diary {
    /// The frame of its next tick or step.
    frames: Vec<u64>,
    /// The frame from which that which it next plays early is too near to wait for a tick to renew its lead.
    soon: Vec<u64>,
    revision: Option<u32>,
    /// The listener that the leads are for. A swap hands it on, so that it moves no hit.
    pub vantage: Option<Vantage>,
}

impl Diary {
    pub fn new(players: usize) -> Self {
        Self { frames: vec![0; players], soon: vec![0; players], revision: None, vantage: None }
    }

    /// Has a player's next time worked out again.
    pub fn wake(&mut self, player: usize) {
        self.frames[player] = 0;
    }

    pub fn reset(&mut self) {
        (self.revision, self.vantage) = (None, None);
    }
}

impl Stage {
    /// A player's lead is renewed at its tick. This takes account of the listener's moves, and of its own glide from
    /// one tick to the next.
    pub fn renew_leads(&mut self, clock: &Clock) {
        self.follow_clock(clock);
        let (vantage, turn) = (self.geometry.vantage(), (clock.frame() / CHUNK as u64 % TURNS as u64) as usize);
        let all = self.diary.vantage.replace(vantage) != Some(vantage);
        let (skip, stride) = if all { (0, 1) } else { (turn, TURNS) };
        for plan in self.score.plans().iter().filter(|plan| plan.leads) {
            for player in plan.players.clone().skip(skip).step_by(stride) {
                let state = &mut self.tick.players[player].state;
                let glides = self.diary.soon[player] <= clock.frame() && self.geometry.is_moving(player);
                if (all || glides) && state.is_alive() && state.age.is_some() {
                    state.lead = self.geometry.travel(player).0;
                    self.diary.wake(player);
                }
            }
        }
    }

    /// Has those who write `world` tick as early as the farthest who reads it, so that on the same beat the scene's order
    /// still holds. They never get more than half a tick or a step ahead of themselves.
    pub fn cue_writers(&mut self, clock: &Clock) {
        let plans = self.score.plans();
        if !plans.iter().any(|plan| plan.cues) {
            return;
        }
        let readers =
            plans.iter().filter(|plan| plan.follows).flat_map(|plan| &self.tick.players[plan.players.clone()]);
        let farthest = readers.filter(|it| it.state.is_alive()).map(|it| it.state.lead).fold(0.0, f64::max);
        for player in plans.iter().filter(|plan| plan.cues).flat_map(|plan| plan.players.clone()) {
            let AgentCopy { state, parts } = &mut self.tick.players[player];
            let steps = parts.iter().filter_map(|part| Some(part.step_length()? / clock.beats_per_frame()));
            let cue = farthest.min(state.lead + steps.fold(state.ticker.cadence().period(clock), f64::min) / 2.0);
            if std::mem::replace(&mut state.cue, cue) != cue {
                self.diary.wake(player);
            }
        }
    }

    fn follow_clock(&mut self, clock: &Clock) {
        if self.diary.revision.replace(clock.revision()) != Some(clock.revision()) {
            (0..self.agents.len()).for_each(|player| self.look_ahead(player, clock));
        }
    }

    /// Puts on the agenda whatever is due in a span that starts now.
    pub fn schedule_all(&mut self, span: &Span, clock: &Clock) {
        self.agenda.clear();
        self.follow_clock(clock);
        let end = chunk_start(clock) + span.end as u64;
        for player in 0..self.agents.len() {
            if self.diary.frames[player] < end {
                self.schedule(player, span.clone(), clock);
            }
        }
    }

    /// Puts a player's next tick or step on the agenda, no sooner than the start of `within`.
    #[inline]
    pub fn schedule(&mut self, player: usize, within: Span, clock: &Clock) {
        self.look_ahead(player, clock);
        let offset = self.diary.frames[player].saturating_sub(chunk_start(clock)).max(within.start as u64);
        if offset < within.end as u64 {
            self.agenda.add(offset as usize, player);
        }
    }

    #[inline]
    fn look_ahead(&mut self, player: usize, clock: &Clock) {
        let it = &mut self.tick.players[player];
        (self.diary.frames[player], self.diary.soon[player]) = (u64::MAX, u64::MAX);
        if it.state.is_alive() {
            it.state.ticker.follow(clock);
            let (lead, cadence) = (it.state.lead, it.state.ticker.cadence());
            let tick = it.state.ticker.due(clock, it.state.tick_lead());
            let step = it
                .parts
                .iter_mut()
                .map(|part| part.due(clock, lead).min(part.trigger_due(clock, lead)))
                .fold(f64::INFINITY, f64::min);
            self.diary.frames[player] = frame_of(step.min(tick));
            // A body is slower than sound, so from one tick to the next its lead changes by less than their period.
            let early = if matches!(cadence, Cadence::Every(_)) { step.min(tick) } else { step };
            self.diary.soon[player] = frame_of(early - cadence.period(clock) - (TURNS * CHUNK) as f64);
        }
    }
}
