//! `betablocker trace` and `evolve`.

use wavefolk_hosts::built::{Built, succeed};
use wavefolk_hosts::need;

use crate::{refusal, wavefolk};

#[test]
fn a_trace_has_a_line_of_step_counter_and_top_for_each_step_under_either_rules() {
    let built = need!(Built::find());
    let trace = |words: &str| wavefolk(&built, &format!("betablocker trace {words}"));
    assert_eq!(trace("ORG INC JMP 1 --steps 4"), "1 1 0\n2 2 1\n3 1 1\n4 2 2\n");
    assert_eq!(trace("PSHL -1 NOTE --steps 2"), "1 2 255\n2 3 255\n");
    assert_eq!(trace("5,255,23 --steps 2 --rules rhythm"), "1 2 255\n2 3 0\n");
    assert_eq!(trace("5,255,23 --steps 2 --rules Rhythm"), "1 2 255\n2 3 0\n");
    assert_eq!(trace("NOP").lines().count(), 256);
    assert!(refusal(&built, "betablocker trace ORG INK").starts_with("PROGRAM:1:5: `INK` "));
}

#[test]
fn what_evolve_prints_is_a_program_that_depends_on_the_seed() {
    let built = need!(Built::find());
    let [best, again, other] = [1, 1, 2].map(|seed| wavefolk(&built, &format!("betablocker evolve --seed {seed}")));
    assert!(best == again && best != other && best.contains("NOTE") && best.contains("\n// fitness "), "{best}");
    assert_eq!(succeed(built.wavefolk().args(["betablocker", "trace", &best, "--steps", "9"])).lines().count(), 9);
}
