use egui::PointerButton::Primary;
use egui::epaint::TextShape;
use egui::{Event, Key, Modifiers, Shape, vec2};
use egui_kittest::kittest::Queryable;
use wavefolk_core::builtins::docs;
use wavefolk_core::problem::Owner;

use super::rig::*;
use crate::editor::theme;

const HIGHER: &str = "synth(\"sine\").freq(660).gain(0.2);";

#[test]
fn typing_is_silent_until_control_enter_changes_the_sound() {
    let mut rig = Rig::typing(TONE);
    rig.rewrite(HIGHER);
    assert!(rig.shows("a tab, not run"));
    assert!(rig.level(440.0) > HEARD && rig.level(660.0) < UNHEARD);
    // Control is up again by the end of the frame.
    rig.ui.input_mut().events.push(key(Modifiers::COMMAND, Key::Enter));
    rig.settle();
    assert!(rig.level(660.0) > HEARD && rig.level(440.0) < UNHEARD);
    assert_eq!(rig.draft(), HIGHER);
    assert!(!rig.shows("not run"));
}

#[test]
fn code_is_coloured_by_kind_beside_its_line_numbers() {
    let rig = Rig::typing("// top\nlet v = synth(\"saw\").gain(0.5);");
    let texts = rig.texts();
    let (_, row) = texts.iter().find(|(_, text)| text.galley.text().starts_with("let v")).unwrap();
    let colours = Vec::from_iter(row.galley.job.sections.iter().map(|section| section.format.color));
    assert!([theme::KEYWORD, theme::FUNCTION, theme::STRING, theme::NUMBER].iter().all(|kind| colours.contains(kind)));
    let beside = |text: &TextShape| text.pos.x < row.pos.x && (text.pos.y - row.pos.y).abs() < 4.0;
    assert!(texts.iter().any(|(_, text)| beside(text) && text.galley.text() == "2"));
}

#[test]
fn a_run_flashes_the_code_for_a_moment() {
    let mut rig = Rig::typing(TONE);
    let sheet = rig.rect("a code");
    let flashing = |rig: &Rig| {
        rig.shapes()
            .iter()
            .any(|(_, shape)| matches!(shape, Shape::Rect(wash) if wash.rect == sheet && wash.fill.r() > wash.fill.b()))
    };
    assert!(!flashing(&rig));
    rig.click("Run");
    assert!(flashing(&rig));
    rig.frames(40);
    assert!(!flashing(&rig));
}

#[test]
fn a_run_waits_for_the_next_beat_or_bar() {
    for (choice, beat) in [("Next beat", 1.0), ("Next bar", 4.0)] {
        let mut rig = Rig::typing(TONE);
        rig.rewrite(HIGHER);
        rig.click(choice);
        let due = (rig.host.beats() / beat).ceil() * beat + beat;
        rig.host.render((due - beat + 0.05 - rig.host.beats()) / 2.0);
        rig.run();
        let [before, _] = rig.host.render((due - rig.host.beats()) / 2.0);
        let [after, _] = rig.host.render(0.2);
        assert!(amplitude(&before[before.len() - 4800..], 660.0) < UNHEARD, "{choice}");
        assert!(amplitude(&after, 660.0) > HEARD, "{choice}");
    }
}

#[test]
fn an_error_is_underlined_with_its_message_while_the_last_good_code_plays() {
    let mut rig = Rig::typing(TONE);
    rig.rewrite(&format!("{HIGHER}\nx = wdith;\ny = 2;"));
    rig.run();
    let message = rig.project.problems()[0].message.clone();
    let underline = |rig: &Rig| {
        let red = egui::epaint::ColorMode::Solid(theme::ERROR);
        rig.shapes()
            .iter()
            .find(|(_, shape)| matches!(shape, Shape::Path(path) if path.stroke.color == red))
            .map(|(_, shape)| shape.visual_bounding_rect())
    };
    let under_typo = |rig: &Rig| {
        let (wave, typo) = (underline(rig).unwrap(), rig.find("wdith"));
        wave.x_range().contains(typo.x)
            && wave.left() > rig.find("= wdith").x
            && (0.0..12.0).contains(&(wave.center().y - typo.y))
    };
    assert!(under_typo(&rig) && rig.shows("a tab, has an error"));
    assert!((rig.find("wdith").y..rig.find("y = 2").y).contains(&rig.rect(&message).center().y));
    assert!(rig.level(440.0) > HEARD);

    rig.press(Modifiers::COMMAND, Key::Home);
    rig.write("// more\n");
    assert!(under_typo(&rig), "the mark follows its code");

    rig.click_at(rig.find("wdith"), 2);
    rig.write("w/2");
    rig.run();
    assert!(underline(&rig).is_none() && rig.ui.query_by_label(&message).is_none());
    assert!(rig.level(660.0) > HEARD);
}

#[test]
fn a_fault_in_running_code_marks_its_strip_and_its_line() {
    let mut rig = Rig::typing(TONE);
    rig.write("\nloop {}");
    rig.run();
    rig.frames(10);
    let message = rig.project.problems()[0].message.clone();
    assert!(rig.ui.query_by_label("stopped").is_some());
    assert!(rig.rect(&message).top() > rig.find("loop {}").y);
}

#[test]
fn run_all_plays_the_prelude_and_the_listener_with_the_agents() {
    let mut rig = Rig::typing(TONE);
    rig.rewrite("synth(\"sine\").freq(fifth);");
    rig.click("Prelude tab");
    rig.write("const fifth = 660;");
    rig.click("Listener tab");
    rig.write("x = 15;");
    rig.click("Run all");
    assert!(rig.level(660.0) > HEARD);
    assert_eq!(rig.snapshot().listener.x, 15.0);
}

#[test]
fn each_tab_has_its_own_undo() {
    let mut rig = Rig::new(&scene(&[("a", "x"), ("b", "y")]));
    rig.click("a tab");
    rig.write("1");
    rig.press(Modifiers::COMMAND, Key::PageDown);
    rig.write("2");
    rig.press(Modifiers::COMMAND, Key::PageUp);
    rig.press(Modifiers::COMMAND, Key::Z);
    assert_eq!((rig.draft(), rig.project.draft(&agent("b"))), ("x".into(), "y2".into()));
    rig.press(Modifiers::COMMAND, Key::Y);
    assert_eq!(rig.draft(), "x1");
}

#[test]
fn the_other_agents_show_under_the_open_tab_and_a_click_opens_one() {
    let mut rig = Rig::new(&scene(&[("a", TONE), ("b", "y = 16;")]));
    assert!(rig.find("y = 16;").y > rig.rect("a code").bottom());
    rig.click("Open b");
    rig.write(" // b");
    assert_eq!((rig.draft(), rig.project.draft(&agent("b"))), (TONE.into(), "y = 16; // b".into()));
    for label in ["Setup", "Show the other agents under the open tab", "Code"] {
        rig.click(label);
    }
    assert!(!rig.shows("Open a"));
}

#[test]
fn line_edits_have_a_button_and_a_key() {
    for (button, key, expected) in [
        ("Comment line", Key::K, "x = 1;\n// y = 2;"),
        ("Duplicate line", Key::D, "x = 1;\ny = 2;\ny = 2;"),
        ("Delete line", Key::L, "x = 1;"),
    ] {
        let mut rig = Rig::typing("x = 1;\ny = 2;");
        rig.press(Modifiers::COMMAND, key);
        assert_eq!(rig.draft(), expected);
        for item in ["Undo", button] {
            rig.click("Edit");
            rig.click(item);
            assert_eq!(rig.draft() == expected, item == button);
        }
        rig.click("Edit");
        rig.click("Revert to what plays");
        assert_eq!(rig.draft(), "x = 1;\ny = 2;");
    }
}

#[test]
fn mercurys_keys_move_and_edit_without_typing_their_letters() {
    let mut rig = Rig::typing("12\n34");
    let mut alt = |letters: &str, typed: &str| {
        for letter in letters.chars().map(String::from) {
            let events = &mut rig.ui.input_mut().events;
            events.push(Event::ModifiersChanged(Modifiers::ALT));
            events.extend(Key::from_name(&letter).filter(|_| letter != "/").map(|name| key(Modifiers::ALT, name)));
            events.extend([Event::Text(letter), Event::ModifiersChanged(Modifiers::NONE)]);
        }
        rig.write(typed);
        rig.draft()
    };
    assert_eq!(alt("aw", "+"), "1+2\n34");
    assert_eq!(alt("qds", "-"), "1+2\n3-4");
    assert_eq!(alt("zbc", ""), "1+2\n3-\n3-");
    assert_eq!(alt("qx/", ""), "// 3-\n3-");
    // A Mac with a German layout types a bracket with Option and 5.
    assert_eq!(alt("z[", ""), "// 3-\n3-[");
}

#[test]
fn a_windows_paste_and_inserted_symbols_make_code_that_runs() {
    let mut rig = Rig::typing("");
    rig.write("if 1 ");
    rig.click("Symbols");
    rig.click("<");
    // The window delivers a paste as text.
    rig.ui.event(Event::Text(format!(" 2 {{\r\n\t{TONE} // größer\r\n}}\r\n")));
    rig.run();
    assert_eq!(rig.scene().agents[0].code.text, format!("if 1 < 2 {{\n  {TONE} // größer\n}}\n"));
    assert!(rig.level(440.0) > HEARD);
}

#[test]
fn cut_takes_a_dragged_selection_to_the_clipboard() {
    let mut rig = Rig::typing("let speed = 2;");
    let from = rig.find("speed") - vec2(2.0, 0.0);
    rig.drag(from, rig.find(" = 2") - vec2(2.0, 0.0) - from);
    rig.ui.event(Event::Cut);
    rig.ui.step();
    assert!(rig.ui.output().platform_output.commands.contains(&egui::OutputCommand::CopyText("speed".into())));
    assert_eq!(rig.draft(), "let  = 2;");
}

#[test]
fn copy_and_paste_have_buttons() {
    let mut rig = Rig::typing("x = 1;");
    for item in ["Select all", "Copy", "Paste", "Paste"] {
        rig.click("Edit");
        rig.click(item);
    }
    assert_eq!(rig.draft(), "x = 1;x = 1;");
}

#[test]
fn one_slow_frame_with_a_click_typing_and_a_run_loses_nothing_and_runs_no_more() {
    let mut rig = Rig::new(&scene(&[("a", TONE)]));
    let pos = rig.rect("a code").center();
    let button = |pressed| Event::PointerButton { pos, button: Primary, pressed, modifiers: Modifiers::NONE };
    let events = &mut rig.ui.input_mut().events;
    events.extend([Event::PointerMoved(pos), button(true), button(false), key(Modifiers::COMMAND, Key::A)]);
    events.extend([Event::Text(HIGHER.into()), key(Modifiers::COMMAND, Key::Enter), Event::Text(" oops".into())]);
    rig.frames(10);
    assert!(rig.level(660.0) > HEARD);
    assert_eq!(rig.draft(), format!("{HIGHER} oops"));
}

#[test]
fn the_call_under_the_caret_is_explained_and_its_brackets_are_marked() {
    let mut rig = Rig::typing("");
    let doc = docs().find(|doc| doc.name == "shape").unwrap();
    rig.write("synth(\"saw\").shape(2, 100");
    assert!(rig.shows(&doc.signature()) && rig.shows(doc.help));
    rig.write(")");
    assert!(!rig.shows(doc.help));
    let marked = |code| {
        let at = rig.find(code);
        rig.shapes()
            .iter()
            .any(|(_, shape)| matches!(shape, Shape::Rect(mark) if mark.rect.width() < 10.0 && mark.rect.contains(at)))
    };
    assert!(marked("(2, ") && !marked("(\"saw"));
}

#[test]
fn a_paste_past_the_limit_is_refused_by_name() {
    let mut rig = Rig::typing(TONE);
    rig.ui.event(Event::Text("x".repeat(70_000)));
    rig.settle();
    assert!(rig.shows("64 KiB"));
    assert_eq!(rig.draft(), TONE);
}

#[test]
fn completion_writes_a_voice_that_sounds() {
    let mut rig = Rig::typing("");
    rig.write("syn");
    rig.press(Modifiers::NONE, Key::Tab);
    rig.write("\"tri");
    rig.click("Complete triangle");
    rig.write("\").fre");
    rig.press(Modifiers::NONE, Key::Tab);
    rig.write("440);\nx = heard.lev");
    rig.press(Modifiers::NONE, Key::ArrowDown);
    rig.write("\n + w/2;");
    assert_eq!(rig.draft(), "synth(\"triangle\").freq(440);\nx = heard.level + w/2;");
    rig.run();
    assert!(rig.level(440.0) > HEARD);
}

#[test]
fn completion_offers_each_word_of_a_pattern() {
    let mut rig = Rig::typing("");
    rig.write("sample(\"kick(3,8) [hat sn");
    rig.click("Complete snare");
    assert_eq!(rig.draft(), "sample(\"kick(3,8) [hat snare");
}

#[test]
fn enter_after_a_word_starts_a_line_and_completes_nothing() {
    let mut rig = Rig::typing("");
    rig.write("if x {\nsy\n}");
    assert_eq!(rig.draft(), "if x {\n  sy\n}");
}

#[test]
fn hovering_a_name_shows_its_help() {
    let mut rig = Rig::typing(TONE);
    let help = docs().find(|doc| doc.name == "gain").unwrap().help;
    assert!(!rig.shows(help));
    rig.ui.hover_at(rig.find("gain"));
    rig.frames(45);
    assert!(rig.shows(help));
}

#[test]
fn dragging_a_number_changes_it_and_the_sound_and_undoes_in_one_step() {
    let mut rig = Rig::typing(TONE);
    rig.drag(rig.find("440"), vec2(0.0, -52.0));
    assert_eq!(rig.draft(), TONE.replace("440", "540"));
    assert!(rig.level(540.0) > HEARD);
    rig.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(rig.draft(), TONE);
}

#[test]
fn dragging_a_number_does_not_run_the_rest_of_a_draft() {
    let mut rig = Rig::typing(TONE);
    rig.write("\nhalf written");
    rig.drag(rig.find("440"), vec2(0.0, 52.0));
    assert_eq!(rig.scene().agents[0].code.text, TONE.replace("440", "340"));
    assert_eq!(rig.draft(), TONE.replace("440", "340") + "\nhalf written");
}

#[test]
fn the_sounding_element_of_a_ring_lights_up() {
    let mut rig = Rig::typing("synth(\"sine\").time(1/4).pitch([61, 62, 63]);");
    for beat in 1..5 {
        rig.host.render((f64::from(beat) + 0.3 - rig.host.beats()) / 2.0);
        rig.settle();
        let lit = |note: &i32| {
            let at = rig.find(&note.to_string());
            rig.shapes().iter().any(|(_, shape)| matches!(shape, Shape::Rect(light) if light.fill == theme::hue(0).gamma_multiply(0.25) && light.rect.contains(at)))
        };
        assert_eq!(Vec::from_iter((61..=63).filter(lit)), [61 + beat % 3]);
    }
}

#[test]
fn the_sounding_step_lights_up_inside_a_patterns_text() {
    let mut rig = Rig::typing("synth(\"sine\").pitch(\"61 62 63 64\");");
    for beat in 1..5 {
        rig.host.render((f64::from(beat) + 0.3 - rig.host.beats()) / 2.0);
        rig.settle();
        let lit = |note: &i32| {
            let at = rig.find(&note.to_string());
            let is_light = |light: &egui::epaint::RectShape| light.fill == theme::hue(0).gamma_multiply(0.25);
            rig.shapes().iter().any(|(_, it)| matches!(it, Shape::Rect(it) if is_light(it) && it.rect.contains(at)))
        };
        assert_eq!(Vec::from_iter((61..=64).filter(lit)), [61 + beat % 4]);
    }
}

#[test]
fn prints_reach_the_console_until_it_is_cleared() {
    let mut rig = Rig::typing("");
    rig.write("if mem.done == 0 { print(6 * 7); mem.done = 1; }");
    rig.run();
    rig.frames(5);
    assert!(rig.shows("a 42"));
    rig.click("Clear");
    assert!(!rig.shows("a 42"));
}

#[test]
fn the_reference_finds_an_example_and_inserts_it() {
    let mut rig = Rig::typing("");
    rig.click("Reference");
    rig.fill("Search", "lowpass");
    rig.click("Insert into a");
    assert_eq!(rig.draft(), docs().find(|doc| doc.name == "lowpass").unwrap().example.trim_end());
    rig.run();
    assert!(peak(&rig.host.render(1.0)[0]) > HEARD as f32);
}

#[test]
fn the_terrains_code_has_a_tab() {
    let mut rig = Rig::new("format = 1\n[terrain]\ncode = \"0\"");
    rig.click("Terrain tab");
    rig.rewrite("x / 2");
    rig.run();
    assert_eq!(rig.project.playing().code(&Owner::Terrain), Some("x / 2"));
    assert_eq!(rig.project.playing().score.terrain().field().cells()[5], 2.5);
}
