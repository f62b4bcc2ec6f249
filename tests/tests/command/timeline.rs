//! `render --from-bar`, `--tail` and `wavefolk upgrade`.

use std::fs;

use wavefolk_hosts::audio::{onsets, peak};
use wavefolk_hosts::built::Built;
use wavefolk_hosts::need;

use crate::{refusal, wavefolk};

const WALKER: &str = r#"
[terrain]
code = "sin(x * 0.4) * cos(y * 0.3)"
[[agent]]
name = "walker"
code = 'walk(5); turn(rand(-12, 12)); synth("pluck").trigger(entered).note(7 * p + bar, 3).reverb(0.5);'
"#;

#[test]
fn a_render_from_a_bar_is_that_stretch_of_the_whole() {
    let built = need!(Built::find());
    let scene = format!("format = 2\ntempo = 133{WALKER}");
    let (whole, part) = (built.render(&scene, "--bars 6"), built.render(&scene, "--from-bar 5 --bars 1 --block 77"));
    let start = (16.0 * 60.0 / 133.0 * 48_000.0f64).round() as usize;
    assert!(peak(&part[0][..100]) > 0.001);
    assert!(whole.iter().zip(&part).all(|(whole, part)| whole[start..][..part.len()] == part[..]));
}

#[test]
fn a_tail_rings_out_with_no_further_hit() {
    let built = need!(Built::find());
    let scene = "format = 2\n[world]\ncell = 2\n[[agent]]\nname = 'far'\nx = 0\ncode = 'synth(\"noise\").time(1/4).shape(0, SHAPE);'";
    let clicks = built.render(&scene.replace("SHAPE", "10"), "--from-bar 2 --bars 1 --tail 1").remove(0);
    assert_eq!((clicks.len(), onsets(&clicks, 1000).len()), (144_000, 4));
    let long = built.render(&scene.replace("SHAPE", "1000"), "--bars 1 --tail 1").remove(0);
    assert!(peak(&long[96_000..100_000]) > 1e-4 && peak(&long[140_000..]) == 0.0);
}

#[test]
fn a_start_before_the_first_bar_or_past_the_limit_is_refused() {
    let built = need!(Built::find());
    fs::write(built.path("walker.toml"), format!("format = 2{WALKER}")).unwrap();
    assert!(refusal(&built, "render walker.toml -o out.wav --from-bar 0").contains("--from-bar"));
    assert!(refusal(&built, "render walker.toml -o out.wav --from-bar 9000").contains("4 hours"));
}

#[test]
fn an_upgrade_changes_the_number_alone_and_lists_what_touches_the_scene() {
    let built = need!(Built::find());
    let text = |format| format!("\u{feff}# take 1 of 11\n'format' =  {format} # was 1\n{WALKER}").replace('\n', "\r\n");
    fs::write(built.path("old.toml"), text(1)).unwrap();
    let said = wavefolk(&built, "upgrade old.toml");
    assert_eq!(fs::read_to_string(built.path("old.toml")).unwrap(), text(2));
    assert!(said.contains("locate") && said.contains("reverb send") && said.contains("\"walker\""), "{said}");
    assert!(!said.contains("delay") && !said.contains("samples"), "{said}");
    assert!(wavefolk(&built, "upgrade old.toml").contains("already format 2"));
}

#[test]
fn an_upgrade_leaves_a_broken_scene_alone_and_refuses_a_preset() {
    let built = need!(Built::find());
    let broken = "format = 1\n[[agent]]\nname = 'a'\ncode = 'synht(1);'";
    fs::write(built.path("broken.toml"), broken).unwrap();
    assert!(refusal(&built, "upgrade broken.toml").starts_with("broken.toml:4:"));
    assert_eq!(fs::read_to_string(built.path("broken.toml")).unwrap(), broken);
    assert!(refusal(&built, "upgrade default").contains("is a preset"));
}
