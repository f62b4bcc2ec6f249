//! The load of a scene, and warnings.

use std::fs;

use wavefolk_hosts::built::Built;
use wavefolk_hosts::need;

use crate::wavefolk;

fn agent(count: usize, code: &str) -> String {
    format!("format = 1\n[[agent]]\nname = 'crowd'\ncount = {count}\ncode = '{code}'\n")
}

#[test]
fn check_prints_the_load_and_warns_of_a_crowd_but_succeeds() {
    let built = need!(Built::find());
    let load = |report: &str| -> u32 {
        let line = report.lines().find_map(|line| line.strip_prefix("load ")?.strip_suffix('%'));
        line.unwrap_or_else(|| panic!("{report}")).parse().unwrap()
    };
    let light = wavefolk(&built, "check default");
    assert!(load(&light) < 5 && !light.contains("warning"), "{light}");
    built.write("crowd.toml", agent(200, "walk(3); synth(\"sine\").gain(0.1 + heard.level);"));
    let heavy = wavefolk(&built, "check crowd.toml");
    assert!(load(&heavy) > 100 && heavy.contains("\nwarning: crowd.toml:5:9: \"crowd\": "), "{heavy}");
    assert!(heavy.contains("hearing"), "{heavy}");
}

#[test]
fn warnings_reach_check_and_the_events_with_their_agent() {
    let built = need!(Built::find());
    built.write("scene.toml", agent(400, "walk(3); for o in near(40) { force(x - o.x, y - o.y); }"));
    assert!(wavefolk(&built, "check scene.toml").contains("\"crowd\": it skips ticks"));
    wavefolk(&built, "render scene.toml -o out.wav --seconds 0.1 --events out.jsonl");
    let events = fs::read_to_string(built.path("out.jsonl")).unwrap();
    let skips = events.lines().find(|line| line.contains("skips ticks")).expect(&events);
    let event: serde_json::Value = serde_json::from_str(skips).unwrap();
    assert!(event["type"] == "warning" && event["agent"] == "crowd", "{event}");
}
