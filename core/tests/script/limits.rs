//! Code past a limit is refused with a message, on any thread.

use std::thread;

use wavefolk_core::script::{Source, highlight};

use crate::rig::{Rig, assert_none};

/// Compiles, runs and drops code on a thread with a stack of only 64 KiB.
fn outcome(code: &str) -> Result<String, String> {
    let work = || {
        highlight(code).for_each(drop);
        let mut rig = Rig::compile(Source { code, ..Source::default() }).map_err(|errors| errors[0].to_string())?;
        rig.tick().map_err(|fault| fault.to_string())?;
        Ok(rig.lines.join(" "))
    };
    thread::scope(|scope| {
        thread::Builder::new().stack_size(64 << 10).spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}

#[track_caller]
fn refused(words: &str, snippets: impl IntoIterator<Item = String>) {
    assert_none(snippets.into_iter().filter_map(|code| match outcome(&code) {
        Err(message) if message.contains(words) => None,
        other => Some(format!("{code:.60} gave {other:.200?}")),
    }));
}

/// What opens a level, what stands innermost, and what closes a level.
const NESTS: &[(&str, &str, &str)] = &[
    ("(", "1", ")"),
    ("{", "1", "}"),
    ("abs(", "1", ")"),
    ("[1][", "0", "]"),
    ("- ", "1", ""),
    ("!", "1", ""),
    ("", "1", "+t"),
    ("", "1", "**1"),
    ("", "1", "&&1"),
    ("t+(", "1", ")"),
    ("", "t", ".abs"),
    ("", "t", ".abs()"),
    ("", "t", "[0]"),
    ("(", "t", ").abs"),
    ("if t{", "1", "}"),
    ("if t{}else ", "{1}", ""),
    ("for k in 0..1{", "", "}"),
    ("do{", "", "}until 1"),
    ("while t{", "", "}"),
    ("switch t{_=>", "1", "}"),
    ("{let a=", "1", "}"),
];

fn nest((open, inner, close): (&str, &str, &str), depth: usize) -> String {
    [&open.repeat(depth), inner, &close.repeat(depth)].concat()
}

#[test]
fn nesting_10_000_deep_is_refused_for_every_kind() {
    let more = [("[", "1", "]"), ("", "1", "..1"), ("", "t", " in t"), ("loop{", "", "}")];
    let deepest = |&kind: &(&str, &str, &str)| nest(kind, 10_000.min(65_000 / (kind.0.len() + kind.2.len())));
    refused("nested too deeply", NESTS.iter().chain(&more).map(deepest));
    refused("nested too deeply", NESTS.iter().map(|kind| format!("fn f() {{ {} }}", deepest(kind))));
    refused("nested too deeply", ["(", "[", "{", "f(", "a."].map(|open| open.repeat(10_000)));
    refused("real time", ["#{a:", "`${", "||", "|a| "].map(|open| open.repeat(10_000)));
    assert_eq!(outcome(&(nest(("/*", "", "*/"), 10_000) + "print(1)")).as_deref(), Ok("1"));
}

#[test]
fn every_depth_either_runs_or_is_refused_and_40_levels_run() {
    for (kind, depth) in NESTS.iter().flat_map(|kind| [40, 63, 84, 127, 250, 256].map(|depth| (kind, depth))) {
        if let Err(message) = outcome(&nest(*kind, depth)) {
            assert!(depth > 40 && message.contains("nested too deeply"), "{kind:?} at {depth}: {message}");
        }
    }
}

#[test]
fn a_long_chain_of_functions_is_refused() {
    let chain = |length: usize| {
        let links: String = (0..length).map(|k| format!("fn f{k}(){{f{}()}}", k + 1)).collect();
        format!("{links} fn f{length}(){{7}} print(f0())")
    };
    assert_eq!(outcome(&chain(64)).as_deref(), Ok("7"));
    refused("nested too deeply", [chain(3000)]);
}

#[test]
fn code_that_explodes_when_written_out_is_refused() {
    let doubling = |leaf: &str| {
        let levels: String = (0..40).map(|k| format!("fn f{k}(a) {{ f{0}(a) + f{0}(a) }}", k + 1)).collect();
        format!("{levels} fn f40(a) {{ {leaf} }} x = f0(t);")
    };
    refused("too large", ["1", "a", "spread(1024).unique().sum()", "[a, a].len"].map(doubling));
    refused("too large", ["print(spread(1024).unique() * 2);".repeat(1900)]);
}

#[test]
fn a_snippet_may_take_64_kib() {
    let filled = |line: &str| line.repeat(65_500 / line.len()) + "print(x);";
    assert_eq!(outcome(&filled("x+=1;")).as_deref(), Ok("13100"));
    assert_eq!(outcome(&filled("if t<1{x+=1}")).as_deref(), Ok("5458"));
    assert_eq!(outcome(&filled("let a=x;a+=1;x=a;")).as_deref(), Ok("3852"));
    assert_eq!(outcome(&filled("{let a=[x];x=a[0]+1;}")).as_deref(), Ok("3119"));
    assert_eq!(outcome(&format!("{}print(1)", " ".repeat(65_528))).as_deref(), Ok("1"));
    refused("limit of 64 KiB", [" ".repeat(65_537)]);
}

#[test]
fn a_ring_may_hold_1024_values() {
    let literal = |length| format!("print([{}].len)", "t,".repeat(length));
    for code in [literal(1024), "print(spread(1024 + t).len)".into(), "print(fill(1, 512).duplicate().len)".into()] {
        assert_eq!(outcome(&code).as_deref(), Ok("1024"));
    }
    let calls = ["spread(1025)", "euclid(1e18, 3)", "random(1e300 + t)", "0..2000", "spread(600) + spread(600)"];
    refused("1,024", calls.map(|call| format!("print({call})")).into_iter().chain([literal(1025)]));
}

#[test]
fn the_budget_counts_the_elements_of_rings() {
    let turns = |body: &str| {
        let mut rig = Rig::new(&format!("let r = spread(1024 + t); loop {{ world.a += 1; {body} }}"));
        assert!(rig.tick().unwrap_err().is_over_budget());
        rig.world[0]
    };
    assert!(turns("") > 50_000.0);
    for body in ["r * 2;", "r.sort();", "r.unique();", "r.sum();", "r.insert(0, r.pop());", "let s = r; s[0] = 1;"] {
        assert!(turns(body) <= 250_000.0 / 1024.0 + 1.0, "{body}");
    }
    refused("budget", ["fn f(k) { if k > 0 { f(k - 1); f(k - 1); } } f(60);".into()]);
}
