//! Says what will sound different when a scene moves to the newest format.

use super::crowd::is_crowd;
use super::needs::Mentions;
use crate::builtins::Need;
use crate::scene::{Document, LawKind, Layout, Section, TerrainSource};
use crate::sim::Score;
use crate::sound::Param;

/// A sentence for each change that touches this score, whose scene has this text.
pub fn upgrade_notes(score: &Score, text: &str) -> Vec<String> {
    let scene = score.scene();
    if scene.settings.is_newest() {
        return Vec::new();
    }
    let about_agents = |change: &str, touches: &dyn Fn(&Mentions<'_>) -> bool| {
        let touched = (0..scene.agents.len()).filter(|agent| touches(&Mentions::of(score.program(*agent))));
        let names = Vec::from_iter(touched.map(|agent| format!("{:?}", score.name(agent))));
        (!names.is_empty()).then(|| format!("{change} ({})", names.join(", ")))
    };
    let names_locate = Document::parse(text).is_ok_and(|document| document.get(Section::World, "locate").is_some());
    let names_spacing =
        Document::parse(text).is_ok_and(|document| document.get(Section::Listener, "spacing").is_some());
    let has_air = scene.law.kind != LawKind::Flat;
    let has_samples = matches!(scene.terrain.source, TerrainSource::Samples(_));
    let notes = [
        (!names_locate).then(|| {
            "A start, a seek or a loop wrap chases the world from the top. To keep it as it was, set `locate = \"reset\"` under \
            `[world]`"
                .to_owned()
        }),
        (has_air && !names_spacing && scene.listener.layout == Layout::Stereo).then(|| {
            "Left and right differ in level only, so they sum to mono with no comb. To keep the spaced ears, set \
            `spacing = 0.224` under `[listener]`"
                .to_owned()
        }),
        (has_air && scene.law.absorption > 0.0).then(|| "The air absorbs as ISO 9613-1 says, so far sound is duller".to_owned()),
        about_agents("A step sees its own song position, not the latest tick's", &|agent| agent.hits_read_time()),
        about_agents("A long delay is as long as written, not halved", &|agent| agent.sets(Param::DelayLength)),
        about_agents("Each hit has its own reverb send, not the agent's largest", &|agent| agent.has(Need::Reverb)),
        about_agents("`.drive` is oversampled, so it no longer aliases", &|agent| agent.sets(Param::Drive)),
        about_agents("Drums go out as the keys of General MIDI, not as note 60", &|agent| {
            agent.has(Need::Sampler) && agent.has(Need::MidiOut)
        }),
        about_agents("Released keys ring on past 8 notes, and the pedal holds notes even if `cc(64)` is read", &|agent| {
            agent.has(Need::Keys)
        }),
        Some("The limiter holds true peaks under -1 dB, so a mix that reaches it is softer".to_owned()),
        about_agents("A moving body sounds where it is, not 36 ms behind, and its jumps keep their hits on time", &|agent| agent.moves() && agent.has(Need::Voice)),
        is_crowd(score).then(|| "In this crowd, agents hear their far sources together, which takes far less time".to_owned()),
        has_samples.then(|| "The terrain's samples are numbered 1, 2, 10, and their root notes and loops are read".to_owned()),
    ];
    notes.into_iter().flatten().collect()
}
