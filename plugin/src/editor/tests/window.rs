use egui::{Key, Modifiers, Rect, ViewportCommand, vec2};
use wavefolk_core::presets;

use super::rig::*;
use crate::editor::App;
use crate::editor::session::SMALLEST;

const PAGES: [&str; 6] = ["Scene", "Library", "Reference", "Setup", "Code", "Stage"];

fn code_size(rig: &Rig, code: &str) -> f32 {
    let texts = rig.texts();
    let (_, row) = texts.iter().find(|(_, text)| text.galley.text().contains(code)).unwrap();
    row.galley.job.sections[0].format.font_id.size
}

#[test]
fn at_the_smallest_size_no_text_is_cut_off_sideways_or_overlaps_and_every_control_has_a_name() {
    for scale in [1.0, 1.5, 2.0] {
        let mut rig = Rig::on(Host::new(presets::DEFAULT.text), scale);
        for page in PAGES {
            rig.click(page);
            rig.ui.remove_cursor();
            rig.settle();
            rig.ui.check_accessibility();
            let world = if page == "Stage" { Rect::EVERYTHING } else { rig.rect("World") };
            let mut seen: Vec<(Rect, &str)> = Vec::new();
            for (clip, text) in rig.texts() {
                let (rect, words) = (text.visual_bounding_rect(), text.galley.text());
                if rect.intersects(clip) && rect.is_positive() {
                    let room = clip.intersect(Rect::from_min_size(egui::Pos2::ZERO, SMALLEST)).expand(0.5);
                    assert!(room.left() <= rect.left() && rect.right() <= room.right(), "{page}: `{words}` is cut off");
                    // The names of agents roam, and may cross.
                    let rect = rect.intersect(clip).shrink(1.0);
                    let covered = seen.iter().find(|(other, _)| other.intersects(rect) && !world.contains_rect(rect));
                    assert_eq!(covered, None, "{page}: under `{words}`");
                    seen.push((rect, words));
                }
            }
        }
    }
}

#[test]
fn the_stage_shows_all_code_sized_to_fit_and_runs_it() {
    let mut rig = Rig::new(&scene(&[("a", TONE), ("b", "x = 16;")]));
    rig.click("Stage");
    let large = code_size(&rig, "x = 16;");
    assert!(large > 24.0);
    rig.rewrite(&format!("{}{}", "y = 16;\n".repeat(14), TONE.replace("440", "660")));
    rig.run();
    assert!(code_size(&rig, "x = 16;") < large && rig.find("x = 16;").y < rig.rect("Leave stage").top());
    assert!(rig.level(660.0) > HEARD);
    rig.press(Modifiers::COMMAND, Key::G);
    assert!(rig.shows("a tab"));
}

#[test]
fn a_scene_too_long_for_the_stage_is_shown_a_tab_at_a_time() {
    let mut rig = Rig::new(&scene(&[("a", &"x = 1;\n".repeat(20)), ("b", &"y = 2;\n".repeat(20))]));
    rig.click("Stage");
    assert!(rig.shows("a code") && !rig.shows("b code"));
    rig.click("Next tab");
    rig.write(TONE);
    rig.click("Run");
    assert!(!rig.shows("a code") && rig.level(440.0) > HEARD);
    for on_stage in [true, false] {
        rig.press(Modifiers::NONE, Key::Escape);
        assert_eq!(rig.shows("Leave stage"), on_stage);
    }
}

#[test]
fn the_divider_shares_the_width_and_control_with_the_wheel_sizes_the_code() {
    let mut rig = Rig::typing(TONE);
    let (code, size) = (rig.rect("a code"), code_size(&rig, "synth"));
    rig.drag(code.left_center() - vec2(1.0, 0.0), vec2(-20.0, 0.0));
    assert_eq!(rig.rect("a code").width(), code.width() + 21.0);
    rig.ui.hover_at(code.center());
    rig.ui.event(egui::Event::Zoom(2.0));
    rig.settle();
    assert!(code_size(&rig, "synth") > 1.3 * size);
}

#[test]
fn the_stages_limit_stops_the_thirty_first_line() {
    let mut rig = Rig::new(&scene(&[("a", "x"), ("b", &["y = 1;"; 10].join("\n"))]));
    rig.click("Stage");
    rig.click("30-line limit");
    rig.write(&"\n".repeat(25));
    assert_eq!(rig.draft().lines().count(), 20);
    assert!(rig.shows("limit of lines"));
    rig.click("30-line limit");
    rig.write("\n");
    assert_eq!(rig.draft().lines().count(), 21);
}

#[test]
fn size_zoom_code_size_tab_and_drafts_return_with_the_project() {
    let mut rig = Rig::new(&scene(&[("a", TONE), ("b", "x = 2;")]));
    rig.click("b tab");
    rig.write(" broken(");
    rig.click("Setup");
    rig.fill("Code size", "20");
    rig.click("150%");
    rig.ui.set_size(vec2(1000.0, 700.0));
    rig.settle();

    let host = rig.host.reopened();
    let view = host.project.view();
    assert_eq!((view.width, view.height, view.zoom), (1000.0, 700.0, 1.5));
    assert_eq!(host.project.draft(&agent("b")), "x = 2; broken(");
    let reopened = Rig::on(host, 1.0);
    assert_eq!(reopened.ui.ctx.zoom_factor(), 1.5);
    assert_eq!(code_size(&reopened, "x = 2;"), 20.0);
}

#[test]
fn the_corner_resizes_the_window_but_not_below_the_smallest_size() {
    let mut rig = Rig::new("format = 1");
    let corner = (SMALLEST - vec2(6.5, 6.5)).to_pos2();
    rig.button(corner, egui::PointerButton::Primary, true);
    rig.ui.hover_at(corner + vec2(100.0, -100.0));
    rig.ui.step();
    let commands = &rig.ui.output().viewport_output[&egui::ViewportId::ROOT].commands;
    assert!(commands.contains(&ViewportCommand::InnerSize(SMALLEST + vec2(100.0, 0.0))), "{commands:?}");
}

#[test]
fn a_damaged_state_is_shown_until_it_is_dismissed() {
    let mut rig = Rig::new("format = 1");
    rig.project.load_state(&[("wavefolk".into(), "{ cut sh".into())].into());
    rig.settle();
    let notice = rig.project.notices().pop().unwrap();
    assert!(rig.shows(&notice));
    rig.click("Dismiss");
    assert_eq!(rig.project.notices(), [""; 0]);
}

#[test]
fn a_hundred_openings_and_stalls_change_no_sample_and_lose_no_draft_or_history() {
    let mut alone = Host::new(presets::DEFAULT.text);
    let mut rig = Rig::new(presets::DEFAULT.text);
    let name = rig.scene().agents[0].name.clone();
    let code = rig.project.draft(&agent(&name));
    rig.click(&format!("{name} tab"));
    rig.write("draft");
    alone.render(rig.host.beats() / 2.0);
    for _ in 0..100 {
        let (mut app, _) = rig.ui.into_state();
        app.detach();
        rig.ui = window(app, 1.0);
        assert!(rig.host.render(0.05) == alone.render(0.05));
    }
    assert_eq!(rig.project.draft(&agent(&name)), code.clone() + "draft");
    rig.click(&format!("{name} tab, not run"));
    rig.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(rig.project.draft(&agent(&name)), code);
}

#[test]
fn a_panic_in_a_frame_leaves_the_sound_and_the_draft_and_the_editor_reopens() {
    let mut rig = Rig::typing(TONE);
    // The test harness panics on a character that no font has.
    rig.ui.event(egui::Event::Text("\u{10ffff}".into()));
    rig.ui.step();
    rig.ui.ctx.set_missing_glyph_policy(Default::default());
    rig.ui.run_steps(3);
    assert!(rig.shows("The editor has hit a fault"));
    rig.project.dismiss();
    rig.click("Reopen the editor");
    assert!(rig.level(440.0) > HEARD && rig.shows("a tab, not run"));
}

#[test]
fn with_no_audio_running_the_editor_says_so_and_still_edits() {
    let project = crate::project::Project::new();
    let mut ui = window(App::new(project.clone()), 1.0);
    ui.run_steps(100);
    ui.key_press_modifiers(Modifiers::COMMAND, Key::T);
    ui.step();
    let before = project.playing().scene.agents.len();
    project.settle();
    ui.run_steps(2);
    use egui_kittest::kittest::Queryable;
    ui.get_by_label_contains("not running this plugin's audio");
    assert_eq!(project.playing().scene.agents.len(), before + 1);
}

#[test]
fn the_hosts_shortcut_for_quitting_does_not_close_the_editor() {
    let mut rig = Rig::new("format = 2");
    rig.ui.input_mut().events.push(key(Modifiers::COMMAND, Key::Q));
    rig.ui.step();
    let mut commands = rig.ui.output().viewport_output.values().flat_map(|viewport| &viewport.commands);
    assert!(!commands.any(|command| *command == egui::ViewportCommand::Close));
}
