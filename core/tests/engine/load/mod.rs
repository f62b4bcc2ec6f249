//! What a scene costs, and what happens when that is too much.

mod budget;
mod estimate;
mod shedding;
mod size;

use crate::rig::{Rig, What};

/// Four hundred copies that all hear one another: many times real time.
const CROWD: (&str, &str) = ("crowd\ncount = 400", "walk(3); synth(\"sine\").freq(200 + i).gain(0.1 + heard.level);");

/// The agent and the message of each warning so far.
fn warnings(rig: &Rig) -> Vec<(&str, &str)> {
    let mut found = Vec::new();
    for logged in &rig.log {
        if let What::Warning(problem) = &logged.what {
            found.push((&*logged.agent, &*problem.message));
        }
    }
    found
}
