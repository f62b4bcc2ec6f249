//! States that are whole, damaged, or from later versions.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use super::*;
use crate::params::Control;
use crate::project::{Fields, View};

fn fields(text: impl ToString) -> Fields {
    Fields::from([("wavefolk".into(), text.to_string())])
}

fn session(project: &Project) -> Value {
    serde_json::from_str(&project.save_state()["wavefolk"]).unwrap()
}

fn worked() -> Host {
    let host = Host::new(&scene(&[("a", TONE)]));
    host.run("a", "synth((");
    host.project.set(Control::Volume(0), -3.0);
    host.project.set_muted(4, true);
    host.project.set_view(View { width: 900.0, zoom: 1.5, ..View::default() });
    host
}

#[test]
fn a_broken_draft_the_last_good_code_and_the_view_all_return() {
    let mut host = worked().reopened();
    assert_eq!((host.project.draft(&agent("a")), host.code("a")), ("synth((".into(), Some(TONE.into())));
    assert_eq!((host.project.view().width, host.project.view().zoom, host.project.muted(4)), (900.0, 1.5, true));
    assert_eq!(host.render(0.2), worked().render(0.2));
}

#[test]
fn an_unreadable_state_is_reported_saved_back_unchanged_and_kept_through_new_work() {
    let newer = json!({ "format": 3, "scene": scene(&[("a", TONE)]) });
    for (state, word, sounds) in [(fields("{\"format\": 1, \"sce"), "damaged", false), (fields(newer), "newer", true)] {
        let mut host = Host::of(Project::new());
        host.project.load_state(&state);
        assert!(host.project.notices()[0].contains(word));
        assert_eq!((host.level() > 0.01, &host.project.save_state()), (sounds, &state));
        host.project.add_agent(None, TONE);
        host.project.settle();
        assert_eq!(session(&host.reopened().project)["unread"], json!([state]));
    }
}

#[test]
fn keys_that_a_later_version_added_are_saved_back() {
    let project = Project::new();
    project.load_state(&fields(json!({ "format": 1, "scene": scene(&[]), "tuning": [1, 2] })));
    project.set_draft(&Owner::Prelude, "const A = 1;");
    assert_eq!(session(&project)["tuning"], json!([1, 2]));
}

#[test]
fn the_hosts_undo_does_not_restart_the_piece_and_the_drafts_that_it_removes_can_be_had_back() {
    let text = scene(&[("a", "synth(\"sine\").freq(200 + t);")]);
    let (mut host, mut undisturbed) = (Host::new(&text), Host::new(&text));
    let state = host.project.save_state();
    assert_eq!(host.render(0.2), undisturbed.render(0.2));
    host.project.set_draft(&agent("a"), "half a thought");
    host.project.load_state(&state);
    assert_eq!(host.render(0.2), undisturbed.render(0.2));
    assert!(host.project.edited().is_empty());
    host.project.undo();
    host.project.settle();
    assert_eq!(host.project.draft(&agent("a")), "half a thought");
}

fn any_json() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        (-2..40i64).prop_map(Value::from),
        any::<f64>().prop_map(Value::from),
        any::<String>().prop_map(Value::from),
    ];
    let key =
        || proptest::sample::select(&["volume_1", "master", "channel", "number", "file", "layout", "agent/a"][..]);
    leaf.prop_recursive(3, 12, 3, move |inner| {
        prop_oneof![
            proptest::collection::vec(inner.clone(), 0..3).prop_map(Value::from),
            proptest::collection::vec((key(), inner), 0..3).prop_map(Value::from_iter),
        ]
    })
}

/// Whatever was loaded: the sound is finite, and the state is either kept whole or saved in a form that stays put.
fn assert_survives(state: &Fields) {
    let mut host = Host::of(Project::new());
    host.project.load_state(state);
    assert!(host.render(0.02).iter().flatten().all(|sample| sample.abs() <= 1.0));
    let notices = host.project.notices();
    assert!(!notices.iter().any(|notice| notice.contains("bug")), "{notices:?}");
    if notices.iter().any(|notice| notice.starts_with("The saved state")) {
        assert_eq!(&host.project.save_state(), state);
    }
    assert_eq!(host.reopened().project.save_state(), host.project.save_state());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn a_state_with_any_value_in_any_place_is_survived(
        place in proptest::sample::select(&[
            "/format", "/scene", "/assets", "/drafts", "/file", "/following", "/view", "/view/zoom", "/view/width",
            "/desk", "/desk/held", "/desk/held/volume_1", "/desk/learned", "/desk/muted", "/osc", "/osc/listen",
        ][..]),
        value in any_json(),
    ) {
        let mut state = session(&worked().project);
        *state.pointer_mut(place).unwrap() = value;
        assert_survives(&fields(state));
    }

    #[test]
    fn a_state_with_any_stretch_overwritten_is_survived(start in 0.0..1.0, length in 0..40usize, new in ".{0,4}") {
        let mut text = session(&worked().project).to_string();
        let start = (start * text.len() as f64) as usize;
        text.replace_range(start..text.len().min(start + length), &new);
        assert_survives(&fields(text));
    }

    #[test]
    fn any_draft_returns_as_it_was_typed(draft in "(?s).{0,200}") {
        let host = Host::new(&scene(&[("a", TONE)]));
        host.run("a", &draft);
        prop_assert_eq!(host.reopened().project.draft(&agent("a")), host.project.draft(&agent("a")));
        prop_assert!(host.project.draft(&agent("a")) == draft);
    }
}
