//! Takes an engine apart, for a bounce on several cores. See `render/parallel`.

use std::sync::Arc;

use super::audio::Engine;
use super::outputs::Outputs;
use crate::acoustics::{self, Space};
use crate::host::{Controls, Setup};
use crate::limits;
use crate::render::Buses;
use crate::render::parallel::{Log, Mixdown, Part, Partition};
use crate::sim::Score;
use crate::warning::Warning;

/// The stages that follow the simulation.
pub(crate) struct Stages {
    /// As it plays, which may be with fewer copies than were asked for.
    pub score: Score,
    /// An empty one.
    pub log: Log,
    pub parts: Vec<Part>,
    pub mixer: Mixer,
}

/// The last of them.
pub(crate) struct Mixer {
    mixdown: Mixdown,
    setup: Setup,
}

impl Mixer {
    /// Writes a log that has been played to the outputs, as [`Engine::process_stems`] would. Gives the voices' warnings,
    /// each with its frame there and its agent.
    pub fn mix(
        &mut self,
        log: &Log,
        main: &mut [&mut [f32]],
        stems: &mut [&mut [f32]],
    ) -> Vec<(usize, usize, Warning)> {
        let mut outputs = Outputs::new(main, stems, self.setup);
        self.mixdown.mix(log, |buses, span, at| outputs.write(buses, span, at))
    }
}

impl Engine {
    /// Makes an engine that has yet to play write to a log, and leave its outputs silent. From then on its score and its
    /// controls must stay as they are. `None`, and no change, if the score cannot be played in two or more parts.
    pub(crate) fn split(&mut self, most_parts: usize, controls: &Controls) -> Option<Stages> {
        self.take_run();
        let performance = self.next.as_mut().filter(|_| self.current.is_none())?;
        let score = performance.score().clone();
        let (agents, air) = (&score.scene().agents, performance.renderer.air().clone());
        let plans = &score.plans()[..agents.len()];
        let most_parts = most_parts.min(limits::MEMORY_BYTES / Space::bytes(&air).max(1));
        let partition = Partition::new(plans, &score.plans()[agents.len()], most_parts)
            .filter(|_| score.takes().next().is_none())?;

        let mut buses = Buses::new(&air);
        buses.route(agents, Outputs::new(&mut [], &mut [], self.setup).routing(self.setup.stems), true);
        let mut master = self.master.clone();
        master.hold_true_peaks(score.scene().settings.true_peaks);
        master.set_gain(controls.master_gain(), true);

        let air = Arc::new(acoustics::Setup { stems: 0, ..(*air).clone() });
        let part = |part| {
            let gains = agents.iter().map(|agent| controls.slot_gain(agent.slot));
            Part::new(plans, partition.members(part), score.samples(), &air, gains)
        };
        let (parts, log) = ((0..partition.parts()).map(part).collect(), Log::new(plans, &partition));
        performance.renderer.log = Some(Box::new(log.clone()));
        let mixer = Mixer { mixdown: Mixdown::new(partition, buses, master), setup: self.setup };
        Some(Stages { score, log, parts, mixer })
    }

    /// Exchanges what has been logged since the last call for an empty log.
    pub(crate) fn swap_log(&mut self, log: &mut Log) {
        if let Some(own) = self.current.as_mut().and_then(|current| current.renderer.log.as_deref_mut()) {
            std::mem::swap(own, log);
        }
    }
}
