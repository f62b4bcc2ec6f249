//! What the three plugins of a bundle have in common.

use std::fs;

use wavefolk_hosts::audio::assert_same;
use wavefolk_hosts::built::{Built, fixture};
use wavefolk_hosts::clap::Clap;
use wavefolk_hosts::need;
use wavefolk_hosts::plugin::Plugin;
use wavefolk_hosts::state::State;
use wavefolk_hosts::vst3::Vst3;

#[test]
fn only_the_effect_has_more_parameters_than_the_first_plugin() {
    let built = need!(Built::find());
    let [first, stems, effect] = Plugin::ALL.map(|plugin| Clap::of(&built, plugin).parameters());
    assert_eq!(first, stems);
    let more = effect.into_iter().filter(|parameter| !first.contains(parameter));
    assert_eq!(Vec::from_iter(more.map(|(name, _)| name)), ["Mix", "Bypass"]);
}

#[test]
fn a_project_of_the_first_release_passes_through_every_plugin_and_format_and_sounds_the_same_in_each() {
    let built = need!(Built::find());
    let original = State::parse(&fs::read(fixture("state-1.json")).unwrap());
    let expected = Clap::playing(&built, &original).bounce(0.5);
    let mut state = original.clone();
    for plugin in [Plugin::Stems, Plugin::Effect, Plugin::Stems, Plugin::Instrument, Plugin::Effect, Plugin::Instrument]
    {
        let mut clap = Clap::of(&built, plugin).with(&state);
        clap.stems = 0;
        assert_same(&clap.bounce(0.5), &expected, -100.0);
        state = State::parse(&Vst3::of(&built, plugin).with(&clap.save()).save());
    }
    for key in ["scene", "drafts", "view", "desk"] {
        assert_eq!(state.session()[key], original.session()[key], "{key}");
    }
    for (id, value) in original.0["params"].as_object().unwrap() {
        assert_eq!(&state.0["params"][id], value, "{id}");
    }
}
