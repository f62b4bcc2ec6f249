//! The editor in a host's window, worked with a real pointer and keyboard.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use wavefolk_hosts::audio::{self, amplitude, assert_same};
use wavefolk_hosts::built::{Built, succeed};
use wavefolk_hosts::clap::{Clap, Position};
use wavefolk_hosts::desktop::{Running, wait_until};
use wavefolk_hosts::need;
use wavefolk_hosts::python::Python;
use wavefolk_hosts::scenes::{busy, flat, tone};
use wavefolk_hosts::screen::{Pane, Screen, on_screen};
use wavefolk_hosts::vst3::Vst3;
use x11rb::protocol::xproto::EventMask;

// Colours from the editor's theme.
const FADER_HANDLE: u32 = 0xbdc4d2;
const PANEL: u32 = 0x131720;
const ACCENT: u32 = 0x6fe0c3;
const ERROR_NOTE: u32 = 0x2f1f27;

/// Far above and between the notes of any scene.
const HIGH: f64 = 9100.0;
const HIGHER: f64 = 9700.0;
const HEARD: f64 = 0.01;
const UNHEARD: f64 = 0.002;

/// An instance that plays while its editor is open.
struct Session<'a> {
    clap: Clap,
    pane: Pane<'a>,
    position: Position,
}

impl<'a> Session<'a> {
    fn open(clap: Clap, screen: &'a Screen) -> Self {
        Self::scaled(clap, screen, 1.0)
    }

    fn scaled(mut clap: Clap, screen: &'a Screen, scale: f64) -> Self {
        let pane = clap.open_editor(screen, scale);
        wait_until("the editor is drawn", || !faders(pane).is_empty());
        Self { clap, pane, position: Position::start(120.0) }
    }

    fn close(mut self) -> Clap {
        self.clap.close_editor(self.pane);
        self.clap
    }

    #[track_caller]
    fn until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) {
        wait_until(what, || {
            self.clap.serve_editor(self.pane);
            self.position = self.clap.run(self.position, 0.02);
            holds(self)
        });
    }

    fn level(&mut self, hertz: f64) -> f64 {
        self.position = self.clap.run(self.position, 0.6);
        let heard = self.clap.take().audio.remove(0);
        amplitude(&heard[heard.len() - 19_200..], hertz, 48_000.0)
    }

    fn saved(&mut self) -> Value {
        self.clap.save().session()
    }

    #[track_caller]
    fn until_typed(&mut self, draft: &str) {
        self.until(&format!("the draft is `{draft}`"), |session| session.saved()["drafts"]["agent/a"] == draft);
    }

    fn agents(&mut self) -> usize {
        self.saved()["scene"].as_str().unwrap().matches("[[agent]]").count()
    }

    fn shows_an_error(&self) -> bool {
        self.pane.spots(ERROR_NOTE).len() > 1000
    }
}

/// A spot on each agent's fader handle, from the top down.
fn faders(pane: Pane<'_>) -> Vec<(u32, u32)> {
    let (spots, left) = (pane.spots(FADER_HANDLE), pane.size().0 / 2);
    let solid = |&(x, y): &(u32, u32)| x < left && (0..8).all(|down| spots.contains(&(x + 1, y + down)));
    let mut handles = Vec::from_iter(spots.iter().copied().filter(solid).map(|(x, y)| (x + 1, y + 4)));
    handles.dedup_by(|next, kept| next.1 < kept.1 + 12);
    handles
}

fn click_in_code(pane: Pane<'_>) {
    let (width, height) = pane.size();
    pane.click((width * 3 / 4, height / 4));
}

fn rewrite(screen: &Screen, code: &str) {
    screen.press("ctrl+a");
    screen.write(code);
    screen.press("ctrl+Return");
}

/// An editor whose one agent has no code, with the keyboard in that code.
fn typing<'a>(built: &Built, screen: &'a Screen) -> Session<'a> {
    let mut session = Session::open(Clap::playing(built, &built.state(&flat(&[("a", "")]))), screen);
    click_in_code(session.pane);
    screen.press("ctrl+a 1");
    session.until_typed("1");
    session
}

fn whistle(hertz: f64) -> String {
    format!("direct(); x = w/2; y = h/2; {}", tone(hertz))
}

#[test]
fn a_newcomer_adds_an_agent_types_runs_errs_mends_moves_a_fader_closes_and_reopens() {
    on_screen(|built, screen| {
        let mut clap = Clap::new(built);
        clap.activate(48_000.0);
        let mut session = Session::open(clap, screen);
        let (pane, agents) = (session.pane, session.agents());
        assert!(session.level(HIGH) < UNHEARD);

        // "Add agent" is above the first strip, at the right of the world's column.
        let split = session.saved()["view"]["split"].as_f64().unwrap();
        pane.click(((f64::from(pane.size().0) * split) as u32 - 40, faders(pane)[0].1 - 28));
        session.until("the new agent's tab is open", |session| session.saved()["view"]["tab"]["agent"] == "agent1");
        assert_eq!(session.agents(), agents + 1);

        rewrite(screen, &whistle(HIGH));
        session.until("the typed code is heard", |session| session.level(HIGH) > HEARD);

        rewrite(screen, &whistle(HIGHER).replace("freq", "frek"));
        session.until("the mistake is shown", |session| session.shows_an_error());
        assert!(session.level(HIGH) > HEARD && session.level(HIGHER) < UNHEARD);

        screen.press(&format!("{}BackSpace q ctrl+Return", "Left ".repeat("(9700).gain(0.3);".len())));
        session.until("the mended code is heard", |session| session.level(HIGHER) > HEARD && !session.shows_an_error());
        assert!(session.level(HIGH) < UNHEARD);

        let (before, (x, y)) = (session.level(HIGHER), *faders(pane).last().unwrap());
        pane.drag((x, y), (x - 50, y));
        let fader = session.clap.parameter(&format!("Agent {} Volume", agents + 1));
        let mut gestures = Vec::new();
        session.until("the host has had the whole gesture", |session| {
            gestures.extend(session.clap.take().gestures.into_iter().filter(|(id, _)| *id == Some(fader)));
            gestures == [(Some(fader), true), (Some(fader), false)]
        });
        let volume = session.clap.save().0["params"][format!("volume_{}", agents + 1)]["f32"].as_f64().unwrap();
        let change = 20.0 * (session.level(HIGHER) / before).log10();
        assert!(volume < -3.0 && (change - volume).abs() < 1.0, "the host has {volume} dB and the sound {change} dB");

        click_in_code(pane);
        screen.press("ctrl+End");
        screen.write(" // half an idea");
        let draft = format!("{} // half an idea", whistle(HIGHER));
        session.until("the draft is kept", |session| session.saved()["drafts"]["agent/agent1"] == draft);

        // The window alone, and then the whole project in a new instance.
        let mut clap = Session::open(session.close(), screen).close();
        let mut session = Session::open(Clap::playing(built, &clap.save()), screen);
        assert!((20.0 * (session.level(HIGHER) / before).log10() - volume).abs() < 1.0);
        click_in_code(session.pane);
        screen.press("ctrl+End exclam ctrl+Return");
        session.until("the draft runs", |session| {
            session.saved()["scene"].as_str().unwrap().contains(&format!("{draft}!"))
        });
        session.close();
    });
}

#[test]
fn typing_and_control_enter_change_the_sound_in_a_vst3_host() {
    need!(Python::with("dawdreamer"));
    on_screen(|built, screen| {
        let preset = built.export(&flat(&[("a", &tone(440.0))]));
        let mut host = Running::start(Python::with("dawdreamer").unwrap().script("edit.py", built).arg(preset));
        let pane = screen.find(|pane| !faders(pane).is_empty());
        click_in_code(pane);
        rewrite(screen, &tone(660.0));
        // Runs are taken in order, so the error in a second shows that the first is done.
        rewrite(screen, "mistake");
        wait_until("the mistake is shown", || pane.spots(ERROR_NOTE).len() > 1000);
        screen.press("alt+F4");
        wait_until("the host has ended", || host.0.try_wait().unwrap().is_some());

        for (name, heard, unheard) in [("before.f32", 440.0, 660.0), ("after.f32", 660.0, 440.0)] {
            let bytes = fs::read(built.path(name)).unwrap();
            let sound = Vec::from_iter(bytes.as_chunks().0.iter().map(|sample| f32::from_le_bytes(*sample)));
            assert!(amplitude(&sound, heard, 48_000.0) > HEARD && amplitude(&sound, unheard, 48_000.0) < UNHEARD);
        }
    });
}

#[test]
fn of_two_open_editors_one_outlives_the_other_instance() {
    on_screen(|built, screen| {
        let state = built.state(&flat(&[("a", &tone(440.0))]));
        let mut first = Session::open(Clap::playing(built, &state), screen);
        let mut second = Session::open(Clap::playing(built, &state), screen);
        click_in_code(second.pane);
        rewrite(screen, &tone(550.0));
        second.until("the second has its own code", |second| second.level(550.0) > HEARD);
        assert!(first.level(440.0) > HEARD && first.level(550.0) < UNHEARD);

        drop(second.close());
        first.pane.raise();
        click_in_code(first.pane);
        rewrite(screen, &tone(660.0));
        first.until("the first still takes code", |first| first.level(660.0) > HEARD);
        first.close();
    });
}

#[test]
fn opening_and_closing_the_window_changes_no_sample() {
    on_screen(|built, screen| {
        let state = built.state(&busy());
        let (mut clap, mut alone) = (Clap::playing(built, &state), Clap::playing(built, &state));
        let mut position = Position::start(120.0);
        for _ in 0..5 {
            let mut session = Session::open(clap, screen);
            session.clap.run(position, 0.25);
            position = alone.run(position, 0.25);
            clap = session.close();
        }
        assert_same(&clap.take().audio, &alone.take().audio, -200.0);
    });
}

#[test]
fn the_window_opens_at_its_saved_size_and_zoom_and_its_corner_resizes_it() {
    on_screen(|built, screen| {
        let view = json!({ "width": 800, "height": 560, "zoom": 1.5 });
        let state = built.state(&flat(&[("a", &tone(440.0))])).with("view", view);
        let mut session = Session::open(Clap::playing(built, &state), screen);
        assert_eq!(session.pane.size(), (1200, 840));

        session.pane.drag((1190, 830), (1280, 860));
        session.until("the host has resized the window", |session| session.pane.size() == (1290, 870));
        session.until("the size is saved", |session| session.saved()["view"]["width"] == 860.0);
        let session = Session::open(session.close(), screen);
        assert_eq!(session.pane.size(), (1290, 870));
        session.close();
    });
}

#[test]
fn the_editor_fills_its_window_at_the_hosts_scale_each_time_that_it_opens() {
    on_screen(|built, screen| {
        let state = built.state(&flat(&[("a", &tone(440.0))])).with("view", json!({ "width": 900, "height": 600 }));
        let mut clap = Clap::playing(built, &state);
        for _ in 0..2 {
            let mut session = Session::scaled(clap, screen, 1.5);
            assert_eq!(session.pane.size(), (1350, 900));
            session.until("it reaches the far corner", |session| session.pane.spots(PANEL).contains(&(1300, 898)));
            assert_eq!(session.saved()["view"]["width"], 900.0);
            clap = session.close();
        }
    });
}

#[test]
fn a_modifier_that_is_released_in_another_window_does_not_stick() {
    on_screen(|built, screen| {
        let mut session = typing(built, screen);
        let mut typed = String::from("1");
        for modifier in ["ctrl", "shift"] {
            screen.hold(modifier, true);
            let other = screen.open((200, 200));
            other.raise();
            screen.hold(modifier, false);
            session.pane.raise();
            click_in_code(session.pane);
            // The click may count as the second of two, which selects a word.
            screen.press("End");
            screen.write(" + ab(C)");
            typed += " + ab(C)";
            session.until_typed(&typed);
            other.close();
        }
        session.close();
    });
}

#[test]
fn the_editor_never_takes_the_keyboard_back_from_another_window() {
    on_screen(|built, screen| {
        let mut session = typing(built, screen);
        // The field for a file's name is the toolkit's own, and asks for the keyboard in every frame.
        screen.press("ctrl+s");
        session.until("the field is outlined", |session| {
            let (width, height) = session.pane.size();
            session.pane.click((width * 3 / 5, height - 50));
            session
                .pane
                .spots(ACCENT)
                .iter()
                .filter(|(x, y)| (width / 2..width * 3 / 4).contains(x) && *y > height - 80)
                .count()
                > 200
        });
        let other = screen.open((200, 200));
        other.raise();
        for _ in 0..30 {
            std::thread::sleep(std::time::Duration::from_millis(20));
            assert_eq!(screen.focus(), other.id);
        }
        session.close();
    });
}

#[test]
fn space_reaches_the_host_unless_it_is_typed() {
    const SPACE_BAR: u8 = 65;
    on_screen(|built, screen| {
        let mut session = typing(built, screen);
        session.pane.listen(EventMask::KEY_PRESS);
        screen.press("space 2");
        session.until_typed("1 2");
        assert_eq!(screen.keys_heard(), [0u8; 0]);

        // The status bar's left end, where nothing takes a click.
        session.pane.click((3, session.pane.size().1 - 3));
        screen.press("space");
        session.until("the host has the key", |_| screen.keys_heard() == [SPACE_BAR]);
        session.until_typed("1 2");
        session.close();
    });
}

#[test]
fn shifted_shortcuts_work_and_a_change_of_layout_is_followed_with_its_dead_keys() {
    let setxkbmap = need!(wavefolk_hosts::needs::program("setxkbmap"));
    on_screen(|built, screen| {
        let mut session = typing(built, screen);
        screen.press("Return ctrl+z");
        session.until_typed("1");
        screen.press("ctrl+shift+z");
        session.until_typed("1\n");

        let other = screen.open((200, 200));
        other.raise();
        succeed(Command::new(&setxkbmap).arg("de"));
        session.pane.raise();
        click_in_code(session.pane);
        screen.press("z braceleft dead_acute e");
        session.until_typed("1\nz{é");
        session.close();
    });
}

#[test]
fn the_corner_asks_a_host_for_the_size_even_if_that_host_lays_out_its_children_itself() {
    on_screen(|built, screen| {
        let mut session = Session::open(Clap::playing(built, &built.state(&flat(&[("a", "")]))), screen);
        // As GTK does. The editor's window can then no longer resize itself.
        session.pane.listen(EventMask::SUBSTRUCTURE_REDIRECT);
        session.pane.drag((1112, 712), (700, 500));
        session.until("the host has been asked for the smallest size", |session| session.pane.size() == (800, 560));
        session.close();
    });
}

#[test]
fn a_vst3_host_gets_gestures_and_word_of_an_edit_on_its_ui_thread() {
    on_screen(|built, screen| {
        let vst3 = Vst3::playing(built, &flat(&[("a", "")]));
        let fader = vst3.parameter("Agent 1 Volume").id;
        let editor = vst3.open_editor(screen, "Any host");
        wait_until("the editor is drawn", || !faders(editor.pane).is_empty());
        let (x, y) = faders(editor.pane)[0];
        editor.pane.drag((x, y), (x - 50, y));
        let gesture = ["begin", "move", "end"].map(|step| format!("{step} {fader}"));
        wait_until("the host has the gesture", || gesture.iter().all(|step| editor.serve().contains(step)));
        assert!(!editor.serve().contains(&"dirty".into()));
        click_in_code(editor.pane);
        screen.write("1");
        wait_until("the project is marked as changed", || editor.serve().contains(&"dirty".into()));
    });
}

#[test]
fn ardour_which_takes_the_opening_size_as_the_least_is_told_the_least_and_then_asked_for_the_real_one() {
    on_screen(|built, screen| {
        let other_host = Vst3::playing(built, "format = 1");
        assert_eq!(other_host.open_editor(screen, "Any host").size(), (1120, 720));

        let vst3 = Vst3::playing(built, "format = 1");
        let editor = vst3.open_editor(screen, "Ardour");
        assert_eq!(editor.size(), (800, 560));
        editor.set_size((800, 560));
        wait_until("the real size is asked for", || editor.serve().contains(&"resize 1120 720".into()));
    });
}

#[test]
fn a_scene_that_is_dropped_on_the_window_is_opened_and_a_sound_joins_its_samples() {
    on_screen(|built, screen| {
        let mut session = Session::open(Clap::playing(built, &built.state(&flat(&[("a", "")]))), screen);
        built.write("my song.toml", flat(&[("b", &tone(660.0))]));
        session.pane.drop_file(&format!("file://{}\r\n", built.path("my%20song.toml").display()));
        session.until("the dropped scene is heard", |session| session.level(660.0) > HEARD);

        audio::write(&built.path("ping.wav"), &audio::sine(900.0, 0.5, 48_000.0, 4800), 48_000, 1);
        session.pane.drop_file(&format!("file://localhost{}", built.path("ping.wav").display()));
        session.until("the scene names it", |session| session.saved()["scene"].as_str().unwrap().contains("ping = "));
        session.close();
    });
}
