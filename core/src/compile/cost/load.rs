//! Where the time goes. Every figure is a share of one core: 1 is real time.

use crate::problem::Problem;
use crate::scene::RoomSettings;

/// What one agent costs, by cause.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct AgentLoad {
    /// Its snippet, with its searches for neighbours, and its sequencing.
    pub ticks: f64,
    /// Its notes, synths and effects, and their paths to the listener.
    pub voices: f64,
    /// The paths to its ears.
    pub hearing: f64,
    /// One path to one of them.
    pub path: f64,
    /// The analysis of what its ears hear.
    pub analysis: f64,
    /// The echoes of its sound at the listener, and those that it hears, by order.
    pub echoes: [f64; RoomSettings::HIGHEST_ORDER],
    /// What `high` quality adds to all those paths.
    pub quality: f64,
    /// What it costs even when silent and deaf, and its reverb.
    pub fixed: f64,
    /// How many copies it has alive.
    pub copies: f64,
    /// Its snippet's steps in a second.
    pub steps: f64,
}

impl AgentLoad {
    /// All causes together.
    pub fn total(&self) -> f64 {
        self.ticks
            + self.voices
            + self.hearing
            + self.analysis
            + self.echoes.iter().sum::<f64>()
            + self.quality
            + self.fixed
    }
}

/// What a score costs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Load {
    /// One for each agent, then the listener's.
    pub agents: Vec<AgentLoad>,
    /// The mixer's share.
    pub base: f64,
    /// How many sources sound at once.
    pub sounding: f64,
}

impl Load {
    /// The sum of one figure over the agents.
    pub fn sum(&self, figure: impl Fn(&AgentLoad) -> f64) -> f64 {
        self.agents.iter().map(figure).sum()
    }

    /// All of it.
    pub fn total(&self) -> f64 {
        self.base + self.sum(AgentLoad::total)
    }
}

/// What a user is told of a score's load.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    /// The mean over the first seconds.
    pub load: Load,
    /// If the load is near real time, or can get there: which agent is the cause, and why.
    pub overload: Option<Problem>,
    /// What the code warned of in those seconds.
    pub warnings: Vec<Problem>,
}

impl Estimate {
    /// The load in whole percent, and at least 1.
    pub fn percent(&self) -> f64 {
        percent(self.load.total())
    }
}

pub(super) fn percent(share: f64) -> f64 {
    (100.0 * share).round().max(1.0)
}
