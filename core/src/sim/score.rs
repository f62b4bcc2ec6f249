//! A compiled scene, as the simulation plays it. `compile` makes one.

use std::fmt::Display;
use std::sync::Arc;

use super::{Names, TickContext};
use crate::host::{Controls, Setup, Stems};
use crate::hrtf::Hrtf;
use crate::plan::Plan;
use crate::problem::{Place, Problem};
use crate::samples::{Library, Sample, Take, paths};
use crate::scene::Scene;
use crate::script::{Fault, Program};
use crate::sound::{Function, KIT, SYNTHS, Source};
use crate::terrain::{Kind, Terrain};
use crate::warning::Warning;

/// A compiled scene. It is cheap to clone, and holds for any sample rate.
#[derive(Clone)]
pub struct Score(pub(crate) Arc<Compiled>);

/// Lists have an entry for each agent, then the listener's.
#[derive(Clone)]
pub(crate) struct Compiled {
    pub scene: Scene,
    pub terrain: Arc<Terrain>,
    pub samples: Arc<[Arc<Sample>]>,
    /// The listener's measured ears, if it has any.
    pub hrtf: Option<Arc<Hrtf>>,
    pub snippets: Vec<Arc<Snippet>>,
    pub plans: Vec<Plan>,
    pub names: Arc<Names>,
    /// In no such order.
    pub warnings: Vec<Problem>,
}

/// A compiled snippet that later scores can reuse, so that a run costs only what was edited.
pub(crate) struct Snippet {
    pub program: Program<TickContext>,
    /// What one of its built-ins has left to do when the snippet has run to its end.
    pub finish: Option<fn(&mut TickContext)>,
    /// The written synths and effects that it can play.
    pub functions: Vec<Arc<Function>>,
    /// Each name that the compiler asked about, with its domain and the number that it was given.
    pub answers: Vec<(&'static str, String, Option<f64>)>,
}

impl std::fmt::Debug for Score {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Score").field(&self.scene().name).finish()
    }
}

impl Score {
    /// The setup that gives each of the listener's ears a channel.
    #[doc(hidden)]
    pub fn setup(&self, sample_rate: f64) -> Setup {
        Setup { sample_rate, channels: self.scene().listener.layout.ears(), stems: Stems::None }
    }

    /// The starting values of the host's parameters.
    #[doc(hidden)]
    pub fn controls(&self) -> Controls {
        Controls::of(self.scene())
    }

    #[doc(hidden)]
    pub fn scene(&self) -> &Scene {
        &self.0.scene
    }

    #[doc(hidden)]
    pub fn terrain(&self) -> &Arc<Terrain> {
        &self.0.terrain
    }

    /// What compiles, but will not play as it seems to say.
    #[doc(hidden)]
    pub fn warnings(&self) -> &[Problem] {
        &self.0.warnings
    }

    /// The scene's `[samples]`.
    #[doc(hidden)]
    pub fn library(&self) -> &Arc<Library> {
        &self.0.names.library
    }

    /// The terrain's samples and then the library's, as voices number them.
    #[doc(hidden)]
    pub fn samples(&self) -> &Arc<[Arc<Sample>]> {
        &self.0.samples
    }

    /// What its world depends on that a chase cannot know, in words.
    #[doc(hidden)]
    pub fn unknown_to_a_chase(&self) -> Vec<&'static str> {
        let any = |depends: fn(&Plan) -> bool| self.plans().iter().any(depends);
        let inputs = [
            (any(|plan| plan.reads_macros), "the macros"),
            (any(|plan| plan.reads_midi), "MIDI"),
            (any(|plan| plan.input.is_some()), "the input"),
        ];
        inputs.into_iter().filter_map(|(depends, name)| depends.then_some(name)).collect()
    }

    /// Whether its sound can change its world, so that the world cannot be run without it.
    pub(crate) fn feeds_back(&self) -> bool {
        let on_a_heap = self.terrain().kind() == Kind::Heap;
        self.plans().iter().any(|plan| plan.senses.is_some() || plan.writes_heap && on_a_heap)
    }

    /// The names of the takes that its snippets record or play.
    #[doc(hidden)]
    pub fn takes(&self) -> impl Iterator<Item = &str> {
        self.0.names.takes.iter().map(String::as_str)
    }

    /// Whether a snippet plays the take of this name, and none records it.
    #[doc(hidden)]
    pub fn plays_without_recording(&self, take: &str) -> bool {
        self.0.names.takes.iter().any(|name| name == take) && !self.0.names.recorded.iter().any(|name| name == take)
    }

    /// Whether the listener's `hrtf` was not found.
    #[doc(hidden)]
    pub fn lacks_ears(&self) -> bool {
        let listener = &self.scene().listener;
        listener.hrtf.is_some() && listener.layout.can_use_headphones() && self.0.hrtf.is_none()
    }

    pub(crate) fn hrtf(&self) -> Option<&Hrtf> {
        self.0.hrtf.as_deref()
    }

    pub(crate) fn snippet(&self, agent: usize) -> &Arc<Snippet> {
        &self.0.snippets[agent]
    }

    pub(crate) fn program(&self, agent: usize) -> &Program<TickContext> {
        &self.0.snippets[agent].program
    }

    /// Whether an agent, or after them the listener, has the key `z` or a height that can change.
    #[doc(hidden)]
    pub fn has_height(&self, agent: usize) -> bool {
        let start = self.scene().agents.get(agent).map_or(self.scene().listener.start, |agent| agent.start);
        start.z.is_some() || self.plans().get(agent).is_some_and(|plan| plan.motion.climbs)
    }

    /// One for each agent, then the listener's.
    pub(crate) fn plans(&self) -> &[Plan] {
        &self.0.plans
    }

    pub(crate) fn names(&self) -> &Arc<Names> {
        &self.0.names
    }

    pub(crate) fn name(&self, agent: usize) -> &str {
        self.scene().name_of(agent)
    }

    /// The name of a synth, a drum or a sample.
    pub(crate) fn source_name(&self, source: Source) -> &str {
        let name = match source {
            Source::Synth(number) if source.is_written() => {
                let mut functions = self.plans().iter().flat_map(|plan| &plan.functions);
                functions.find(|function| function.number == number).map(|function| function.name.as_str())
            }
            Source::Synth(index) => SYNTHS.get(index).map(|synth| synth.name),
            Source::Kit(index) => KIT.get(index).map(|drum| drum.name),
            Source::Sample(index @ Take::FIRST..) => {
                let is_it = |(_, number): &(&str, &usize)| Take::FIRST + **number == index;
                self.takes().zip(&self.0.names.take_numbers).find(is_it).map(|(name, _)| name)
            }
            Source::Sample(index) => {
                let key = index.checked_sub(self.terrain().samples().len()).and_then(|own| self.library().key_of(own));
                key.or(self.samples().get(index).map(|sample| paths::file_name(paths::stem(&sample.name))))
            }
            Source::Silence => None,
        };
        name.unwrap_or_default()
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        (0..self.plans().len()).find(|agent| self.name(*agent) == name)
    }

    /// Whether an agent runs the same code as the agent `was` of another score.
    pub(crate) fn has_same_code(&self, agent: usize, other: &Self, was: usize) -> bool {
        let (scene, other) = (self.scene(), other.scene());
        scene.code_of(agent).text == other.code_of(was).text && scene.prelude.text == other.prelude.text
    }

    /// A warning that names an agent, placed at the start of its snippet.
    pub(crate) fn warning_about(&self, agent: usize, text: &dyn Display) -> Problem {
        let message = format!("{:?}: {text}", self.name(agent));
        self.scene().problem_in(&self.scene().owner_of(agent), false, Place::START, message)
    }

    /// Puts a warning about playing code into words. One about a written function is placed at that.
    pub(crate) fn describe_warning(&self, agent: usize, warning: &Warning) -> Problem {
        let Some(number) = warning.function() else { return self.warning_about(agent, warning) };
        let Some(function) = self.plans()[agent].functions.iter().find(|function| function.number == number) else {
            return self.warning_about(agent, &format_args!("a function {warning}"));
        };
        let message = format!("{:?}: `{}` {warning}", self.name(agent), function.name);
        self.scene().problem_in(&self.scene().owner_of(agent), function.in_prelude, function.place, message)
    }

    /// Puts a fault of a running snippet into words.
    pub(crate) fn describe(&self, agent: usize, fault: &Fault) -> Problem {
        let message = format!("{fault} (this stopped {:?})", self.name(agent));
        self.scene().problem_in(&self.scene().owner_of(agent), fault.in_prelude, fault.place, message)
    }
}
