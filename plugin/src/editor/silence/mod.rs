//! Why an agent cannot be heard.

mod reasons;

use std::collections::BTreeMap;

pub use reasons::show;
use wavefolk_core::engine::{Controls, Snapshot};
use wavefolk_core::scene::Scene;

/// -60 dB. Anything under it is taken as not heard.
const AUDIBLE: f32 = 1e-3;
/// Seconds of silence before a reason is given, so that it does not flicker between notes.
const PATIENCE: f64 = 1.5;

/// For each of these, the seconds that the song has played since.
#[derive(Clone, Copy, Default)]
struct Since {
    /// It made a hit, or any sound.
    played: f64,
    /// It was loud enough that only the way to the listener could silence it.
    loud: Option<f64>,
    /// It reached the listener, or had nothing to send.
    heard: f64,
    /// All its copies' counts of hits together.
    hits: u32,
}

#[derive(Default)]
pub struct Silences {
    /// By the agent's name.
    since: BTreeMap<String, Since>,
    age: f64,
}

impl Silences {
    /// Once a frame. `scene` is the snapshot's.
    pub fn update(&mut self, scene: &Scene, snapshot: &Snapshot, controls: &Controls) {
        let elapsed = (snapshot.age - std::mem::replace(&mut self.age, snapshot.age)).max(0.0);
        self.since.retain(|name, _| snapshot.playing && scene.agents.iter().any(|agent| agent.name == *name));
        for (index, agent) in scene.agents.iter().enumerate().filter(|_| snapshot.playing) {
            let first = snapshot.copies.partition_point(|copy| usize::from(copy.agent) < index);
            let (level, hits) = (snapshot.copies[first..].iter().take_while(|copy| usize::from(copy.agent) == index))
                .fold((0f32, 0u32), |(level, hits), copy| (level.max(copy.level), hits.wrapping_add(copy.hits)));
            let since = self.since.entry(agent.name.clone()).or_default();
            let plays = std::mem::replace(&mut since.hits, hits) != hits || level > 0.1 * AUDIBLE;
            let gain = controls.slot_gain(agent.slot);
            let is_heard = snapshot.agents[index].peak > AUDIBLE || gain == 0.0 || since.played > PATIENCE;
            since.played = if plays { 0.0 } else { since.played + elapsed };
            since.heard = if is_heard { 0.0 } else { since.heard + elapsed };
            since.loud = if level * gain > 4.0 * AUDIBLE { Some(0.0) } else { since.loud.map(|it| it + elapsed) };
        }
    }
}
