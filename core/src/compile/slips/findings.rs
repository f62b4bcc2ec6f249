//! Collects the warnings for one snippet.

use crate::problem::{Place, Problem};
use crate::scene::Scene;
use crate::script::{Known, Usage};

pub struct Findings<'a> {
    pub scene: &'a Scene,
    agent: usize,
    most: usize,
    problems: Vec<Problem>,
}

impl<'a> Findings<'a> {
    pub fn new(scene: &'a Scene, agent: usize, most: usize) -> Self {
        Self { scene, agent, most, problems: Vec::new() }
    }

    /// Whether there is no need to look further.
    pub fn is_full(&self) -> bool {
        self.problems.len() == self.most
    }

    /// A place gets only its first warning.
    pub fn at(&mut self, in_prelude: bool, place: Place, message: String) {
        if !self.is_full() {
            let problem = self.scene.problem_in(&self.scene.owner_of(self.agent), in_prelude, place, message);
            if self.problems.iter().all(|known| known.snippet != problem.snippet) {
                self.problems.push(problem);
            }
        }
    }

    pub fn at_call(&mut self, call: &Usage, message: String) {
        self.at(call.in_prelude, call.place, message);
    }

    pub fn at_argument(&mut self, argument: &Known, message: String) {
        self.at(argument.in_prelude, argument.place, message);
    }

    pub fn into_problems(self) -> Vec<Problem> {
        self.problems
    }
}

/// All the values of an argument, if it is given and constant.
pub fn values(call: &Usage, index: usize) -> Option<&[f64]> {
    call.arguments.get(index)?.values.as_deref()
}

/// A number for a message, to three decimals at most.
pub fn short(number: f64) -> String {
    if number.abs() < 1e9 { ((number * 1e3).round() / 1e3).to_string() } else { format!("{number:.1e}") }
}
