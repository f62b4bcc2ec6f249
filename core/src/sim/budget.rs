//! Shares out the steps that all snippets together may take.
//!
//! Steps are earned by the chunk, so the same ticks are skipped at any block size. While there are savings, everyone
//! ticks. After that, the lighter an agent has lately been, the further it may overdraw. So the heaviest agent yields
//! first and pays off the debt, wherever it stands in the scene. Its copies take turns at what is left.

use crate::chunk::CHUNK;
use crate::limits::AGENTS;
use crate::warning::Warning;

/// What all snippets together earn in a second.
pub const STEPS_PER_SECOND: f64 = 200e6;
/// The most that they can save up, and the furthest that an agent may overdraw.
const SAVINGS: f64 = 3e6;
const OVERDRAFT: f64 = 4e6;
/// Seconds over which an agent's spending is remembered.
const MEMORY: f64 = 0.1;
/// An agent that takes no more than this share of the full income never yields.
const LIGHT: f64 = 1.0 / 128.0;
/// What one tick takes beyond this is a debt of its agent alone, or it could use up the others' overdraft.
const LARGEST_CHARGE: f64 = 500e3;
/// What a step of a voice's rhythm costs, in a snippet's steps.
const SEQUENCER_STEP: u64 = 60;

pub(super) const SKIPS_TICKS: Warning = Warning::new(
    "it skips ticks, because the snippets together are over their budget of {} million steps a second; \
     give it fewer copies, a lower rate or shorter loops",
);

#[derive(Clone, Copy, Default)]
struct Account {
    /// The steps of about the last [`MEMORY`] seconds.
    recent: f64,
    total: u64,
    debt: f64,
    /// The frame of the latest ticks that it asked for, the first copy whose turn it is then, and the first that has
    /// had to yield.
    frame: Option<u64>,
    first_turn: usize,
    first_refused: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Budget {
    balance: f64,
    /// Steps a second. It is lowered only to shed work.
    pub income: f64,
    /// One for each agent, then the listener's.
    accounts: [Account; AGENTS + 1],
    /// How many of them have spent anything.
    used: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { balance: SAVINGS, income: STEPS_PER_SECOND, accounts: [Account::default(); AGENTS + 1], used: 0 }
    }
}

impl Budget {
    /// Once per chunk.
    #[inline]
    pub fn earn(&mut self, sample_rate: f64) {
        let seconds = CHUNK as f64 / sample_rate;
        let kept = 1.0 - (seconds / MEMORY).min(0.5);
        self.balance = SAVINGS.min(self.balance + self.income * seconds);
        for account in &mut self.accounts[..self.used] {
            account.recent = if account.recent > 1.0 { account.recent * kept } else { 0.0 };
            if account.debt > 0.0 && self.balance > 0.0 {
                let paid = account.debt.min(self.balance);
                account.debt -= paid;
                self.balance -= paid;
            }
        }
    }

    /// Whether a copy may tick on this frame. Copies ask in the order of their numbers.
    #[inline]
    pub fn allows(&mut self, agent: usize, copy: usize, frame: u64) -> bool {
        let account = &mut self.accounts[agent];
        if account.frame.replace(frame) != Some(frame) {
            account.first_turn = account.first_refused.take().unwrap_or(0);
        }
        if copy < account.first_turn {
            return false;
        }
        let allowed = self.can_pay(agent);
        if !allowed {
            self.accounts[agent].first_refused.get_or_insert(copy);
        }
        allowed
    }

    /// Whether an agent may run its snippet at all just now.
    #[inline]
    pub fn can_pay(&self, agent: usize) -> bool {
        self.accounts[agent].debt == 0.0 && (self.balance > 0.0 || self.may_overdraw(agent))
    }

    #[cold]
    fn may_overdraw(&self, agent: usize) -> bool {
        let recent = self.accounts[agent].recent;
        let heaviest = || self.accounts[..self.used].iter().map(|account| account.recent).fold(0.0, f64::max);
        recent < LIGHT * STEPS_PER_SECOND * MEMORY || self.balance > OVERDRAFT * (recent / heaviest() - 1.0)
    }

    #[inline]
    pub fn spend(&mut self, agent: usize, steps: u64) {
        let account = &mut self.accounts[agent];
        let charge = (steps as f64).min(LARGEST_CHARGE);
        account.total += steps;
        account.recent += steps as f64;
        account.debt += steps as f64 - charge;
        self.balance -= charge;
        self.used = self.used.max(agent + 1);
    }

    /// Counts one step of a voice's rhythm, for the estimate of load. It is not charged, since it is never skipped.
    #[inline]
    pub fn count_step(&mut self, agent: usize) {
        self.accounts[agent].total += SEQUENCER_STEP;
    }

    /// The steps that an agent has taken since the start.
    pub fn spent(&self, agent: usize) -> u64 {
        self.accounts[agent].total
    }

    /// Goes on from the budget of another score. `agents` gives each agent's number there.
    pub fn go_on_from(&mut self, old: &Self, agents: &[Option<usize>; AGENTS + 1]) {
        self.balance = old.balance;
        self.accounts = agents.map(|was| was.map_or_else(Account::default, |was| old.accounts[was]));
        self.used = agents.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    }
}
