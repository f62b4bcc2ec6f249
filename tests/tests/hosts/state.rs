//! A project comes back whole, whatever became of it.

use std::fs;
use std::net::UdpSocket;
use std::thread;
use std::time::Duration;

use serde_json::json;
use wavefolk_hosts::audio::{self, amplitude, assert_same, peak};
use wavefolk_hosts::built::{Built, fixture};
use wavefolk_hosts::clap::Clap;
use wavefolk_hosts::need;
use wavefolk_hosts::scenes::{busy, flat, tone};
use wavefolk_hosts::state::State;

#[test]
fn a_state_of_the_first_format_opens_with_its_scene_drafts_faders_and_view() {
    assert_opens_whole("state-1.json", "scene-1.toml");
}

#[test]
fn a_state_of_the_second_format_opens_with_its_scene_drafts_faders_and_view() {
    assert_opens_whole("state-2.json", "scene-2.toml");
}

fn assert_opens_whole(state: &str, scene: &str) {
    let built = need!(Built::find());
    let original = State::parse(&fs::read(fixture(state)).unwrap());
    let mut clap = Clap::playing(&built, &original);
    // The state has the bees muted, and the drone held at -6 dB.
    let scene = fs::read_to_string(fixture(scene)).unwrap();
    let scene = scene.replace("count = 3", "count = 3\nvolume = -80").replace("volume = -12", "volume = -6");
    assert_same(&clap.bounce(2.0), &built.render(&scene, "--seconds 2"), -100.0);
    let saved = clap.save();
    for key in ["scene", "drafts", "view", "desk"] {
        assert_eq!(saved.session()[key], original.session()[key], "{key}");
    }
    for (id, value) in original.0["params"].as_object().unwrap() {
        assert_eq!(&saved.0["params"][id], value, "{id}");
    }
}

#[test]
fn the_state_returns_with_no_editor_before_during_and_after_activation() {
    let built = need!(Built::find());
    let state = built.state(&busy()).with("drafts", json!({ "agent/bass": "synth(\"sa", "prelude": "const ü = \r\n" }));
    let mut clap = Clap::new(&built);
    clap.load(&state);
    assert_eq!(clap.save().session(), state.session());
    clap.activate(44_100.0);
    clap.bounce(0.1);
    assert_eq!(clap.save().session(), state.session());
    clap.load(&built.state(&flat(&[])));
    clap.load(&state);
    assert_eq!(clap.save().session(), state.session());
    clap.deactivate();
    assert_eq!(clap.save().session(), state.session());
}

#[test]
fn a_damaged_or_newer_state_is_saved_back_unchanged() {
    let built = need!(Built::find());
    let good = built.state(&busy());
    let text = good.session().to_string();
    let mut renamed = good.clone();
    renamed.0["fields"] = json!({ "wavefolk-2": "?" });
    let bad = [
        good.with_session(&text[..text.len() / 2]),
        good.with_session(""),
        good.with("format", 99),
        good.with("drafts", 5),
        good.with("scene", "format = 99"),
        good.with("scene", "[[[ not TOML"),
        renamed,
    ];
    for state in bad {
        let mut clap = Clap::playing(&built, &state);
        assert!(peak(&clap.bounce(0.1)[0]) <= 1.0);
        assert_eq!(clap.save().0["fields"], state.0["fields"]);
    }
}

#[test]
fn bytes_that_are_no_state_are_refused_and_the_scene_plays_on() {
    let built = need!(Built::find());
    let mut clap = Clap::playing(&built, &built.state(&busy()));
    for bytes in [&b""[..], b"\x05\0\0\0\0\0\0\0hello", &[0xFF; 64]] {
        assert!(!clap.load_bytes(bytes));
    }
    assert_same(&clap.bounce(0.5), &built.render(&busy(), "--seconds 0.5"), -100.0);
}

#[test]
fn bad_code_in_a_saved_state_stops_that_agent_alone_and_is_saved_back() {
    let built = need!(Built::find());
    let scene = |code| flat(&[("bad", code), ("good", &tone(500.0))]);
    let (alone, state) = (built.render(&scene(""), "--seconds 0.5"), built.state(&scene("")));
    for code in ["loop {}", "fn f(a) { f(a + 1) } x = f(0);", "x = 0.0 / 0.0;", "nonesuch(1);", "synth(("] {
        let mut clap = Clap::playing(&built, &state.with("scene", scene(code)));
        assert_same(&clap.bounce(0.5), &alone, -100.0);
        assert_eq!(clap.save().session()["scene"], scene(code));
    }
}

#[test]
fn a_grid_is_stored_in_the_state_and_outlives_its_file() {
    let built = need!(Built::find());
    let grid = built.write("grid.txt", "2 2 int\n700 700\n700 700\n");
    let state = built.state(&(flat(&[("a", r#"synth("sine").freq(p);"#)]) + "[terrain]\nfile = \"grid.txt\"\n"));
    fs::remove_file(grid).unwrap();
    let saved = Clap::playing(&built, &state).save();
    assert!(amplitude(&Clap::playing(&built, &saved).bounce(0.5)[0], 700.0, 48_000.0) > 0.02);
}

#[test]
fn samples_that_are_gone_keep_their_place_in_the_state_and_play_again_when_they_are_back() {
    let built = need!(Built::find());
    fs::create_dir(built.path("kit")).unwrap();
    for hertz in [300, 900, 2700] {
        audio::write(
            &built.path(&format!("kit/s{hertz}.wav")),
            &audio::sine(hertz.into(), 0.5, 48_000.0, 9600),
            48_000,
            1,
        );
    }
    let agents = [("player", r#"sample("s900").time(1/4);"#), ("drone", &tone(150.0))];
    let state = built.state(&(flat(&agents) + "[terrain]\nsamples = \"kit\"\n"));
    let whole = Clap::playing(&built, &state).bounce(0.2);
    assert!(amplitude(&whole[0], 900.0, 48_000.0) > 0.01);

    fs::rename(built.path("kit"), built.path("away")).unwrap();
    let mut clap = Clap::playing(&built, &state);
    let partial = clap.bounce(0.2).remove(0);
    assert!(amplitude(&partial, 900.0, 48_000.0) < 1e-4 && amplitude(&partial, 150.0, 48_000.0) > 0.01);
    let saved = clap.save();
    assert_eq!(saved.session(), state.session());

    fs::rename(built.path("away"), built.path("kit")).unwrap();
    clap.load(&saved);
    assert_same(&clap.bounce(0.2), &whole, -200.0);
}

#[test]
fn a_state_from_someone_else_cannot_turn_osc_on() {
    let built = need!(Built::find());
    let free = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let osc = json!({ "enabled": true, "listen": free, "send_to": null, "ticket": "0123456789abcdef" });
    let mut clap = Clap::playing(&built, &built.state(&busy()).with("osc", osc));
    // Many rounds of the thread that would open the port.
    thread::sleep(Duration::from_millis(300));
    assert!(UdpSocket::bind(free).is_ok());
    assert_eq!(clap.save().session()["osc"]["enabled"], false);
}
