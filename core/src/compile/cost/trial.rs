//! Runs the start of a score with no sound, and notes what each agent does.

use super::prices;
use super::tally::{Activity, Tally};
use crate::acoustics;
use crate::chunk::CHUNK;
use crate::clock::{BarMap, Clock};
use crate::problem::Problem;
use crate::protocol::{Heard, Onset};
use crate::sim::{EventKind, EventSink, Outputs, Score, Sim};
use crate::units::Seconds;

/// Between two looks at what sounds. It divides no usual note length.
const LOOK: Seconds = Seconds(0.0137);
/// What every ear is told that it hears, so that code which waits for a sound gets to run.
const HEARD: Heard = Heard {
    level: 0.05,
    onset: None,
    pitch: 220.0,
    clarity: 0.9,
    centroid: 1000.0,
    bands: [0.017; Heard::BANDS],
    direction: Some(45.0),
};
const LOOKS_PER_ONSET: usize = 18;
/// A heavy trial ends early, once it has cost so many nanoseconds by its own prices.
const EFFORT: f64 = 200e6;

/// What one agent did.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub activity: Activity,
    /// Copies that are alive.
    pub living: f64,
    /// In a second: its snippet's steps, and the nanoseconds of its commands to the renderer.
    pub steps: f64,
    pub commands: f64,
}

pub struct Trial {
    /// For each agent and the listener: the mean, and what it did when the most was sounding.
    pub mean: Vec<Usage>,
    pub busiest: Vec<Usage>,
    pub warnings: Vec<Problem>,
}

impl EventSink for Vec<Problem> {
    fn report(&mut self, _: &Score, _: Option<usize>, _: usize, _: u64, kind: EventKind<'_>) {
        if let EventKind::Warning(raised) = kind {
            self.push(raised.problem());
        }
    }
}

impl Trial {
    pub fn run(score: &Score, air: &acoustics::Setup, length: Seconds) -> Self {
        Self::run_from(
            score,
            air,
            Clock::from_the_top(air.sample_rate, score.scene().tempo, &BarMap::default()),
            length,
        )
    }

    /// With a world that begins wherever a clock has just started.
    pub fn run_from(score: &Score, air: &acoustics::Setup, mut clock: Clock, length: Seconds) -> Self {
        let (agents, controls) = (0..score.plans().len(), score.controls());
        let mut sim = Sim::new(score, air);
        let mut tally = Tally::new(score, air.sample_rate);
        let mut warnings = Vec::new();
        let mut looks = Vec::new();
        let effort = |sim: &Sim, tally: &Tally| {
            let each = |agent| sim.agent_view(agent).steps as f64 * prices::STEP + tally.agents[agent].commands;
            agents.clone().map(each).sum::<f64>()
        };
        sim.set_controls(&controls);
        while clock.now() < clock.frames_of(length) && effort(&sim, &tally) < EFFORT {
            let onset = (looks.len() % LOOKS_PER_ONSET == 0).then(|| Onset { frame: clock.now().0, strength: 0.3 });
            sim.for_renderer().2.heard.iter_mut().for_each(|heard| heard.update(Heard { onset, ..HEARD }));
            let end = clock.frame() + (clock.frames_of(LOOK).0 as u64).next_multiple_of(CHUNK as u64);
            while clock.frame() < end {
                let span =
                    sim.run(CHUNK, &controls, &clock, &mut Outputs { commands: &mut tally, events: &mut warnings });
                clock.advance(span.len());
            }
            let look = |agent| (tally.activity(agent, end), sim.living(agent).count() as f64);
            looks.push(Vec::from_iter(agents.clone().map(look)));
        }

        let seconds = clock.now().0 / air.sample_rate;
        let usage = |agent: usize, looks: &[Vec<(Activity, f64)>]| {
            let mean = |figure: fn(&(Activity, f64)) -> f64| {
                looks.iter().map(|look| figure(&look[agent])).sum::<f64>() / looks.len() as f64
            };
            Usage {
                activity: Activity {
                    voices: mean(|it| it.0.voices),
                    sounding: mean(|it| it.0.sounding),
                    moving: mean(|it| it.0.moving),
                },
                living: mean(|it| it.1),
                steps: sim.agent_view(agent).steps as f64 / seconds,
                commands: tally.agents[agent].commands / seconds,
            }
        };
        let sounding = |looks: &[Vec<(Activity, f64)>]| looks.iter().flatten().map(|it| it.0.voices).sum::<f64>();
        // A host's buffers carry it through a shorter peak than four looks.
        let busiest = looks.windows(looks.len().min(4)).max_by(|a, b| sounding(a).total_cmp(&sounding(b)));
        Self {
            mean: agents.clone().map(|agent| usage(agent, &looks)).collect(),
            busiest: agents.clone().map(|agent| usage(agent, busiest.unwrap_or(&looks))).collect(),
            warnings,
        }
    }
}
