//! The steps that all snippets share.

use wavefolk_core::engine::Report;

use super::warnings;
use crate::rig::{FLAT, Rig, scene};

/// Each tick takes about 60,000 steps, so 55 copies use up the whole budget.
const HEAVY: &str = "let sum = 0; for k in 0..20000 { sum += k * x; } print(t);";

#[test]
fn over_the_budget_the_heaviest_agent_yields_at_any_block_size_and_the_snapshot_says_which() {
    let text = scene(FLAT, &[("first", "print(t);"), ("heavy\ncount = 100", HEAVY), ("last", "print(t);")]);
    let logs = [64, 1000].map(|block| {
        let mut rig = Rig::new(&text);
        rig.block = block;
        rig.play(0.5);
        assert_eq!([rig.printed("first").len(), rig.printed("last").len(), rig.errors().len()], [30, 30, 0]);
        assert_eq!(rig.handle.snapshot().agents.map(|agent| agent.yielding)[..3], [false, true, false]);
        rig.log
    });
    assert_eq!(logs[0], logs[1]);
}

#[test]
fn a_lead_keeps_every_note_beside_a_crowd_which_is_named_in_one_warning() {
    let lead = ("lead", "every(1/4); synth(\"saw\").time(1/4).note(t, 1);");
    let crowd = ("crowd\ncount = 400", "walk(3); for o in near(40) { force(x - o.x, y - o.y); }");
    for agents in [[lead, crowd], [crowd, lead]] {
        let mut rig = Rig::new(&scene("", &agents));
        assert_eq!(rig.play(1.9).notes("lead"), [48.0, 49.0, 50.0, 51.0]);
        let [(agent, message)] = warnings(&rig)[..] else { panic!("{:?}", warnings(&rig)) };
        assert!(agent == "crowd" && message.starts_with("\"crowd\": it skips ticks"), "{message}");
        let reports = rig.handle.reports();
        assert_eq!(reports.iter().filter(|report| matches!(report, Report::Warning { run: 1, .. })).count(), 1);
    }
}

#[test]
fn an_agent_within_its_half_keeps_its_ticks_behind_one_that_wants_everything() {
    let mut rig = Rig::new(&scene(FLAT, &[("greedy\ncount = 400", HEAVY), ("modest\ncount = 15", HEAVY)]));
    assert_eq!(rig.play(0.5).printed("modest").len(), 15 * 30);
}

#[test]
fn a_light_agent_keeps_its_ticks_behind_thirty_one_heavy_ones() {
    let names = Vec::from_iter((0..31).map(|number| format!("heavy{number}\ncount = 20")));
    let agents = Vec::from_iter(names.iter().map(|name| (&**name, HEAVY)).chain([("light", "print(t);")]));
    let mut rig = Rig::new(&scene(FLAT, &agents));
    assert_eq!(rig.play(0.5).printed("light").len(), 30);
    // Half a second's income, the savings and the overdraft, in ticks of at least 60,000 steps.
    assert!(rig.log.len() < (100 + 3 + 8) * 1_000_000 / 60_000, "{}", rig.log.len());
}

#[test]
fn the_copies_of_an_agent_that_yields_take_turns() {
    let mut rig = Rig::new(&scene(FLAT, &[("heavy\ncount = 200", HEAVY)]));
    rig.play(0.5);
    let ticks = Vec::from_iter((0..200).map(|copy| rig.log.iter().filter(|logged| logged.copy == copy).count()));
    let (fewest, most) = (ticks.iter().min().unwrap(), ticks.iter().max().unwrap());
    // One of the entries is the warning.
    assert!(*fewest >= 5 && most - fewest <= 2, "{ticks:?}");
}

#[test]
fn slow_maths_uses_up_the_budget_sooner_but_stops_no_agent() {
    let ticks = |work: &str| {
        let code = format!("rate(1000); let r = spread(1024) + t; for k in 0..80 {{ {work} }} print(t);");
        let mut rig = Rig::new(&scene(FLAT, &[("slow", &code), ("light", "rate(1000); print(t);")]));
        assert_eq!([rig.play(0.2).errors().len(), rig.printed("light").len()], [0, 200], "{work}");
        rig.printed("slow").len()
    };
    assert_eq!(ticks("r = r * 1e-300 + 1e300;"), 200);
    // Such a remainder takes 90 ns, so 27 ticks would take all of the 0.2 s.
    assert!((2..14).contains(&ticks("r = r % 1e-300 + 1e300;")));
    assert!(ticks("r = sin(r) + 1;") < 100);
}
