//! Finds who is due in a span, without visiting the many who are not.

use super::perform::chunk_start;
use super::stage::Stage;
use crate::chunk::Span;
use crate::clock::{Clock, frame_of};
use crate::law::Vantage;

/// The frame on which each player next has something to do, for as long as the clock and the listener hold steady.
pub(super) struct Diary {
    frames: Vec<u64>,
    revision: Option<u32>,
    vantage: Option<Vantage>,
}

impl Diary {
    pub fn new(players: usize) -> Self {
        Self { frames: vec![0; players], revision: None, vantage: None }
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
    /// A player's own moves renew its lead at its tick. This takes account of the listener's.
    pub fn renew_leads(&mut self) {
        let vantage = self.space.vantage();
        if self.diary.vantage.replace(vantage) == Some(vantage) {
            return;
        }
        for player in self.score.plans().iter().filter(|plan| plan.leads).flat_map(|plan| plan.players.clone()) {
            let state = &mut self.tick.players[player].state;
            if state.is_alive() && state.age.is_some() {
                state.lead = self.space.travel(player);
                self.diary.wake(player);
            }
        }
    }

    /// Puts on the agenda whatever is due in a span that starts now.
    pub fn schedule_all(&mut self, span: &Span, clock: &Clock) {
        self.agenda.clear();
        if self.diary.revision.replace(clock.revision()) != Some(clock.revision()) {
            self.diary.frames.fill(0);
        }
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
        let it = &mut self.tick.players[player];
        self.diary.frames[player] = u64::MAX;
        if it.state.is_alive() {
            it.state.ticker.follow(clock);
            let (lead, tick) = (it.state.lead, it.state.ticker.due(clock, it.state.lead));
            let due = frame_of(it.parts.iter_mut().map(|part| part.due(clock, lead)).fold(tick, f64::min));
            self.diary.frames[player] = due;
            let offset = due.saturating_sub(chunk_start(clock)).max(within.start as u64);
            if offset < within.end as u64 {
                self.agenda.add(offset as usize, player);
            }
        }
    }
}
