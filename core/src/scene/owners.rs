//! Whose code is whose. Agents go by their number in the scene, and the listener comes after them.

use super::{Code, Scene, TerrainSource};
use crate::problem::{Owner, Place, Problem};

impl Scene {
    /// The name of an agent, or `listener`.
    pub fn name_of(&self, agent: usize) -> &str {
        self.agents.get(agent).map_or("listener", |agent| &agent.name)
    }

    /// The snippet of an agent, or of the listener.
    pub fn code_of(&self, agent: usize) -> &Code {
        self.agents.get(agent).map_or(&self.listener.code, |agent| &agent.code)
    }

    /// How messages name that snippet.
    pub fn owner_of(&self, agent: usize) -> Owner {
        self.agents.get(agent).map_or(Owner::Listener, |agent| Owner::Agent(agent.name.clone()))
    }

    /// A problem at a place in a snippet, or in the prelude as that snippet uses it.
    pub fn problem_in(&self, owner: &Owner, in_prelude: bool, place: Place, message: String) -> Problem {
        let owner = if in_prelude { Owner::Prelude } else { owner.clone() };
        let code = match (&owner, &self.terrain.source) {
            (Owner::Agent(name), _) => self.agents.iter().find(|agent| agent.name == *name).map(|agent| &agent.code),
            (Owner::Listener, _) => Some(&self.listener.code),
            (Owner::Terrain, TerrainSource::Code(code)) => Some(code),
            _ => None,
        };
        let mut problem = Problem::new(code.unwrap_or(&self.prelude).locate(place), message);
        problem.snippet = Some((owner, place));
        problem
    }
}
