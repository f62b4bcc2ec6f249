//! The listener's headphones: whose ears they give, and which sources get a filter of their own.

use crate::acoustics::Headphones;
use crate::hrtf::Hrtf;
use crate::limits;
use crate::sim::Score;

pub fn headphones(score: &Score, sample_rate: f64) -> Headphones {
    let head = score.hrtf().map_or_else(|| Hrtf::built_in(sample_rate), |hrtf| hrtf.head(sample_rate));
    let agents = score.plans()[..score.scene().agents.len()].iter();
    let few = agents.filter(|plan| plan.copies.len() <= limits::FILTERED_COPIES);
    let filtered = few.flat_map(|plan| plan.copies.clone().chain(plan.linked().all().map(|(source, _)| source)));
    Headphones { head, filtered: filtered.collect() }
}
