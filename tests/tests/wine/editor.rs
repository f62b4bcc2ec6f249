//! The editor in a host's window, at 150% and with a German keyboard.

use serde_json::{Value, json};
use wavefolk_hosts::audio::amplitude;
use wavefolk_hosts::built::Built;
use wavefolk_hosts::clap::Clap;
use wavefolk_hosts::desktop::wait_until;
use wavefolk_hosts::scenes::flat;
use wavefolk_hosts::screen::{Pane, Screen, on_screen};
use wavefolk_hosts::state::State;
use wavefolk_hosts::vst3::Vst3;

/// The size of the editor below, in pixels.
const SIZE: (u32, u32) = (1350, 900);
const CLICK_IN_CODE: &str = "mousemove 1000 250 click 1";
/// The status bar's left end, where nothing takes a click.
const CLICK_OUTSIDE: &str = "mousemove 4 896 click 1";

fn state(built: &Built) -> State {
    built.state(&flat(&[("a", "")])).with("view", json!({ "width": 900, "height": 600 }))
}

struct Session<'a> {
    clap: Clap,
    screen: &'a Screen,
    pane: Pane<'a>,
}

impl Session<'_> {
    /// An editor whose one agent has the draft `1`, with the keyboard in it.
    fn typing(test: impl FnOnce(&mut Session<'_>)) {
        on_screen(|built, screen| {
            let mut clap = Clap::playing(built, &state(built));
            let pane = clap.open_editor(screen, 1.5);
            let mut session = Session { clap, screen, pane };
            // A host that the user has just opened a window in has had time to draw it.
            (0..20).for_each(|_| session.serve());
            session.types(&format!("{CLICK_IN_CODE} key ctrl+a 1"), "1");
            test(&mut session);
            session.clap.close_editor(pane);
        });
    }

    fn serve(&mut self) {
        self.screen.serve();
        self.clap.serve_editor(self.pane);
        std::thread::sleep(std::time::Duration::from_millis(10));
    }

    fn saved(&mut self) -> Value {
        self.clap.save().session()
    }

    #[track_caller]
    fn until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) {
        wait_until(what, || {
            self.serve();
            holds(self)
        });
    }

    #[track_caller]
    fn types(&mut self, words: &str, draft: &str) {
        self.screen.xdotool(words);
        let mut last = Value::Null;
        self.until(&format!("`{words}` makes the draft `{draft}`"), |session| {
            let now = session.saved()["drafts"]["agent/a"].take();
            if now != last {
                println!("the draft is {now}");
            }
            last = now;
            last == draft
        });
    }

    /// Wine applies AltGr as it was at the last key that it read, so it is held until the character is in.
    #[track_caller]
    fn types_with_alt_gr(&mut self, key: &str, draft: &str) {
        self.types(&format!("keydown ISO_Level3_Shift key {key}"), draft);
        self.screen.xdotool("keyup ISO_Level3_Shift");
    }
}

#[test]
fn typed_code_is_heard_after_control_enter() {
    Session::typing(|session| {
        let code = r#"synth("sine").freq(660)"#;
        let keys = "s y n t h parenleft quotedbl s i n e quotedbl parenright period f r e q parenleft 6 6 0 parenright";
        session.types(&format!("key BackSpace {keys}"), code);
        session.screen.xdotool("key ctrl+Return");
        session.until("it is heard", |session| amplitude(&session.clap.bounce(0.2)[0], 660.0, 48_000.0) > 0.01);
        assert_eq!(session.screen.keys_heard(), [0u16; 0]);
    });
}

#[test]
fn caps_lock_dead_keys_and_alt_gr_type_what_they_should() {
    Session::typing(|session| {
        session.types("key Caps_Lock a b Caps_Lock c", "1ABc");
        session.types("key dead_acute e", "1ABcé");
        session.types("key dead_circumflex space", "1ABcé^");
        // Alt+Q would go to the top.
        session.types_with_alt_gr("q", "1ABcé^@");
        session.types_with_alt_gr("0", "1ABcé^@}");
        session.types("key odiaeresis", "1ABcé^@}ö");
    });
}

#[test]
fn shifted_shortcuts_the_alt_keys_and_the_clipboard_work() {
    Session::typing(|session| {
        session.types("key Return", "1\n");
        session.types("key ctrl+z", "1");
        session.types("key ctrl+shift+z", "1\n");
        session.types("key alt+q 2", "21\n");
        session.types("key ctrl+a ctrl+x 3", "3");
        session.types("key ctrl+v", "321\n");
    });
}

#[test]
fn space_and_the_hosts_shortcuts_reach_it_unless_text_has_the_focus() {
    Session::typing(|session| {
        session.types("key space r", "1 r");
        assert_eq!(session.screen.keys_heard(), [0u16; 0]);

        // All at once, as on a computer that is too busy to draw between a click and a key. Ctrl+T is the editor's.
        session.screen.xdotool(&format!("{CLICK_OUTSIDE} key space r ctrl+s ctrl+e ctrl+t"));
        let expected = b" RSE".map(u16::from);
        session.until("an agent is added", |session| session.saved()["view"]["tab"]["agent"] == "agent1");
        assert_eq!(session.screen.keys_heard(), expected);
        session.screen.xdotool("key ctrl+Prior");
        session.until("the first tab is open", |session| session.saved()["view"]["tab"]["agent"] == "a");
        session.types(&format!("{CLICK_IN_CODE} key End 2"), "1 r2");

        session.screen.xdotool("key Escape space");
        session.until("the host has Space again", |session| session.screen.keys_heard().len() > expected.len());
        assert_eq!(session.screen.keys_heard(), [&expected[..], &expected[..1]].concat());
    });
}

#[test]
fn the_editor_is_whole_at_150_percent_in_clap() {
    Session::typing(|session| {
        assert_eq!((session.pane.scale(), session.pane.size(), session.pane.child().size()), (1.5, SIZE, SIZE));
        assert_eq!(session.saved()["view"]["width"], 900.0);
    });
}

#[test]
fn a_vst3_host_that_has_made_its_frame_too_small_is_asked_for_the_whole_size() {
    on_screen(|built, screen| {
        let vst3 = Vst3::new(built).with(&state(built));
        let editor = vst3.open_editor(screen, "Any host");
        // As a host does that took the size before it knew the screen.
        editor.set_size((900, 600));
        wait_until("the host is asked", || {
            screen.serve();
            editor.serve().contains(&format!("resize {} {}", SIZE.0, SIZE.1))
        });
        editor.set_size((SIZE.0 as i32, SIZE.1 as i32));
        editor.pane.resize(SIZE);
        assert_eq!(editor.pane.child().size(), SIZE);
        (0..20).for_each(|_| screen.serve());
        assert_eq!(editor.size(), (SIZE.0 as i32, SIZE.1 as i32));
        screen.xdotool(&format!("{CLICK_IN_CODE} key 1"));
        wait_until("the project is marked as changed", || {
            screen.serve();
            editor.serve().contains(&"dirty".into())
        });
    });
}
