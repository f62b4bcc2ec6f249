//! Agents among agents: seeing, messages, hatching and dying.

use crate::rig::*;

#[test]
fn what_an_agent_sees_does_not_depend_on_the_order_of_ticks() {
    let chase = |other: &str| {
        format!("let o = agent(\"{other}\"); force(o.x - x, o.y - y); print([x, y, o.x, o.vx, nearest().distance]);")
    };
    let (a, b) = (chase("b"), chase("a") + "x += 0.01;");
    let (a, b) = (("a\nx = 3\ny = 9", a.as_str()), ("b\nx = 20", b.as_str()));
    let (mut forth, mut back) = (Rig::new(&scene(FLAT, &[a, b])), Rig::new(&scene(FLAT, &[b, a])));
    for agent in ["a", "b"] {
        assert_eq!(forth.play(1.0).prints(agent), back.play(1.0).prints(agent));
    }
    assert_near(&forth.prints("a")[0].1, &[3.0, 9.0, 20.0, 0.0, f64::hypot(17.0, 7.0)], 1e-12);
}

#[test]
fn nearest_and_near_agree_with_trying_every_pair() {
    let code =
        "let sum = 0; for o in near(3) { sum += o.distance; } print([x, y, nearest().distance, near(3).len, sum]);";
    let mut rig = Rig::new(&scene(FLAT, &[("a\ncount = 300", code)]));
    let copies: Vec<_> = rig.play(0.01).prints("a").into_iter().map(|(_, values)| values).collect();
    assert_eq!(copies.len(), 300);
    for me in &copies {
        let others =
            copies.iter().filter(|other| *other != me).map(|other| f64::hypot(other[0] - me[0], other[1] - me[1]));
        let near = others.clone().filter(|distance| *distance <= 3.0);
        assert_near(&me[2..], &[others.fold(f64::MAX, f64::min), near.clone().count() as f64, near.sum()], 1e-9);
    }
}

#[test]
fn an_agent_alone_finds_nobody() {
    let mut rig = Rig::solo("print([nearest().distance, nearest().x, near(99).len, agent(\"listener\").y]);");
    assert_eq!(rig.play(0.01).prints("a")[0].1, [1e6, 16.0, 0.0, 16.0]);
}

#[test]
fn a_message_reaches_every_reader_once_on_its_next_tick() {
    let reader = "if received(\"go\") { print([t, received(\"go\")]); }";
    let slow = format!("rate(2); {reader}");
    let mut rig = Rig::new(&scene(
        FLAT,
        &[("before", reader), ("a", "if t == 3 { send(\"go\", 7); }"), ("after", reader), ("slow", &slow)],
    ));
    rig.play(2.0);
    assert_eq!(rig.prints("before"), [(3200, vec![4.0, 7.0])]);
    assert_eq!(rig.prints("after"), rig.prints("before"));
    assert_eq!(rig.prints("slow"), [(24_000, vec![1.0, 7.0])]);
}

#[test]
fn world_is_shared_and_mem_is_each_copys_own() {
    let mut rig =
        Rig::new(&scene(FLAT, &[("a\ncount = 2", "mem.mine += 1; world.ours += 1; print([mem.mine, world.ours]);")]));
    rig.play(0.02).handle.share("ours", 100.0);
    let prints: Vec<_> = rig.play(0.02).prints("a").into_iter().map(|(_, values)| values).collect();
    assert_eq!(prints, [[1.0, 1.0], [1.0, 2.0], [2.0, 3.0], [2.0, 4.0], [3.0, 101.0], [3.0, 102.0]]);
    assert!(!rig.handle.share("theirs", 1.0));
}

#[test]
fn hatching_fills_the_pool_and_no_more() {
    let mut rig = Rig::new(&scene(FLAT, &[("a\npool = 10", "let born = hatch(); if i == 0 { print([n, born]); }")]));
    let prints: Vec<_> = rig.play(0.1).prints("a").into_iter().map(|(_, values)| values).collect();
    assert_eq!(prints, [[1.0, 1.0], [2.0, 1.0], [4.0, 1.0], [8.0, 1.0], [10.0, 0.0], [10.0, 0.0]]);
}

#[test]
fn a_hatched_copy_starts_from_its_parent_and_falls_silent_when_it_dies() {
    let code = "if i == 0 { mem.mark = 5; if t == 6 { x = 4; vx = 6; hatch(); } } else { \
        if age == 0 { print([x, vx, mem.mark]); } synth(\"sine\").freq(300); if age > 0.2 { die(); } }";
    let mut rig = Rig::solo(code);
    assert_eq!(rig.play(0.2).handle.snapshot().copies.len(), 2);
    assert_eq!(rig.play(1.8).handle.snapshot().copies.len(), 1);
    assert_near(&rig.prints("a")[0].1, &[4.1, 6.0, 0.0], 1e-9);
    let audio = &rig.audio[0];
    assert!(peak(&audio[..5600]) == 0.0 && peak(&audio[8000..12_000]) > 0.05 && peak(&audio[72_000..]) == 0.0);
    assert!(roughness(audio) < 0.005);
}
