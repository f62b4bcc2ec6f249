//! A renderer for some of the agents, which plays logs.

use std::sync::Arc;

use super::log::{Entry, LoggedSpan, PartLog, Spans};
use crate::acoustics::{self, Conditions};
use crate::plan::Plan;
use crate::protocol::{CommandSink, Feedback, RenderCommand, Touches};
use crate::render::{Renderer, Scenery};
use crate::samples::Sample;
use crate::terrain::Field;

/// Agents and sources keep the numbers that they have in the whole scene. Those of other parts are empty.
pub struct Part {
    renderer: Renderer,
    /// By agent.
    is_own: Vec<bool>,
    touches: Touches,
    feedback: Feedback,
}

impl Part {
    /// For the agents that are `is_own`, with their faders at these gains.
    pub fn new(
        plans: &[Plan],
        is_own: Vec<bool>,
        samples: &Arc<[Arc<Sample>]>,
        air: &Arc<acoustics::Setup>,
        gains: impl Iterator<Item = f32>,
    ) -> Self {
        let own = |(plan, is_own): (&Plan, &bool)| if *is_own { plan.clone() } else { emptied(plan) };
        let mut renderer = Renderer::new(&Vec::from_iter(plans.iter().zip(&is_own).map(own)), samples, air);
        renderer.set_gains(gains, true);
        let placed = plans.iter().zip(&is_own).filter(|(plan, is_own)| **is_own || plan.motion.reflects);
        let sources = |(plan, _): (&Plan, _)| [plan.copies.clone(), plan.first_linked..plan.linked().end()];
        renderer.space().use_only(placed.flat_map(sources));
        Self { renderer, is_own, touches: Touches::PLAIN, feedback: Feedback::new(0) }
    }

    /// Plays its share of a log on this terrain, and leaves its agents' sound there.
    pub fn play(&mut self, Spans(spans): Spans<'_>, log: &mut PartLog, field: &Field) {
        let (entries, sounds) = (std::mem::take(&mut log.entries), std::mem::take(&mut log.sounds));
        let (mut next_span, mut next_sound) = (0, 0);
        for entry in &entries {
            match *entry {
                Entry::Command(frame, command) => self.renderer.apply(frame, command),
                Entry::Voice(frame, id, action) => {
                    self.renderer.apply(frame, RenderCommand::Voice(id, action.with(&sounds[next_sound])));
                    next_sound += 1;
                }
                Entry::BeginChunk(frame, conditions, uses) => {
                    let [walls, reflecting] = uses.map(|uses| uses.then_some(field));
                    let conditions = Conditions { walls, reflecting, ..conditions };
                    self.renderer.apply(frame, RenderCommand::BeginChunk(&conditions));
                }
                Entry::Render => {
                    self.render(&spans[next_span], log, field);
                    while let Some((agent, warning)) = self.feedback.take_warning() {
                        log.warnings.push((next_span, agent, warning));
                    }
                    next_span += 1;
                }
            }
        }
        (log.entries, log.sounds) = (entries, sounds);
    }

    fn render(&mut self, logged: &LoggedSpan, log: &mut PartLog, field: &Field) {
        let LoggedSpan { span, clock, input, touches, .. } = logged;
        if let Some(touches) = touches {
            self.touches = **touches;
        }
        let input = input.as_ref().map(|input| input.0.each_ref().map(|channel| &channel[..]));
        let input = input.as_ref().map_or(&[][..], |channels| channels);
        let scenery = Scenery { field, takes: &[], touches: &self.touches, input, input_offset: span.start };
        self.renderer.render_agents(span, clock, scenery, &mut self.feedback, &mut |_, agent, heard| {
            if self.is_own[agent] {
                log.widths.push(heard.len());
                log.channels.extend_from_slice(heard);
            }
        });
        log.tails.push(self.renderer.space().tail_conditions());
    }
}

/// The plan of an agent that has nothing to render.
fn emptied(plan: &Plan) -> Plan {
    let copies = plan.copies.start..plan.copies.start;
    Plan { copies, voices: 0, functions: Vec::new(), output_is_read: false, reverb: false, ..plan.clone() }
}
