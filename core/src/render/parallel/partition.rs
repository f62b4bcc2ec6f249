//! Which agents can be rendered apart from which.

use crate::plan::Plan;
use crate::sound::Param;

/// The part of each agent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Partition {
    part_of: Vec<usize>,
}

impl Partition {
    /// Into no more than so many parts. `None` if the agents' sound feeds back, or if they all belong together.
    pub fn new(plans: &[Plan], listener: &Plan, most: usize) -> Option<Self> {
        if plans.iter().chain([listener]).any(feeds_back) {
            return None;
        }
        let mut groups = Vec::from_iter((0..plans.len()).map(|agent| vec![agent]));
        let mut unite = |agents: &[usize]| {
            let touched = groups.extract_if(.., |group| group.iter().any(|agent| agents.contains(agent)));
            let united = Vec::from_iter(touched.flatten());
            groups.extend(Some(united).filter(|group| !group.is_empty()));
        };
        unite(&Vec::from_iter((0..plans.len()).filter(|agent| chokes(&plans[*agent]))));
        for (agent, plan) in plans.iter().enumerate() {
            unite(&Vec::from_iter(plan.functions.iter().flat_map(|function| function.outputs()).chain([agent])));
        }

        let copies = |group: &Vec<usize>| group.iter().map(|agent| plans[*agent].copies.len()).sum::<usize>();
        groups.sort_by_key(|group| std::cmp::Reverse(copies(group)));
        let (mut part_of, mut sizes) = (vec![0; plans.len()], vec![0; most.min(groups.len())]);
        for group in &groups {
            let smallest = (0..sizes.len()).min_by_key(|part| sizes[*part])?;
            sizes[smallest] += copies(group).max(1);
            group.iter().for_each(|agent| part_of[*agent] = smallest);
        }
        (sizes.len() > 1).then_some(Self { part_of })
    }

    /// How many parts there are.
    pub fn parts(&self) -> usize {
        self.part_of.iter().max().map_or(0, |last| last + 1)
    }

    /// Whether each agent is in a part.
    pub fn members(&self, part: usize) -> Vec<bool> {
        self.part_of.iter().map(|own| *own == part).collect()
    }

    /// By agent.
    pub(super) fn part_of(&self) -> &[usize] {
        &self.part_of
    }
}

/// Whether the simulation, or a voice of any agent, depends on more of the renderer than a log holds.
fn feeds_back(plan: &Plan) -> bool {
    let shares = [Param::Take, Param::SharedHeap].into_iter().any(|param| plan.needs.params.contains(param));
    plan.hears() || plan.paints || plan.writes_heap || shares
}

/// The hits that choke, and those that end loops, share one list in each chunk.
fn chokes(plan: &Plan) -> bool {
    plan.needs.params.contains(Param::Choke) || plan.needs.params.contains(Param::LoopStart)
}
