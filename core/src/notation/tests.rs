//! `mini-notation.json` was recorded from Strudel 1.1.0, by Felix Roos, Alex McLean and others. It holds inputs and
//! outputs, and no code. An event is `[start, length, value]` in cycles, for the onsets of the first four.

use super::euclid::is_hit;
use super::fraction::Fraction;
use super::*;
use crate::random::Random;

fn packed(text: &str) -> Result<Vec<f64>, ParseError> {
    parse(text, Slashes::Slow, Random::new(1), &mut |_, _, _| {})
}

/// The start, length and value of each onset within some cycles, by start and then value.
fn onsets(numbers: &[f64], cycles: std::ops::Range<f64>) -> Vec<[f64; 3]> {
    let (pattern, chance) = (Pattern::new(numbers), Random::new(2));
    let mut position = pattern.next_step(cycles.start, chance);
    let mut found = Vec::new();
    while position < cycles.end - 1e-9 {
        let reading = pattern.read(position, chance);
        let starting = reading.events().iter().filter(|event| event.starts_at(position));
        found.extend(starting.map(|event| [event.start(), event.length(), event.value]));
        position = reading.until();
    }
    found.sort_by(|a, b| [a[0], a[2], a[1]].partial_cmp(&[b[0], b[2], b[1]]).unwrap());
    found
}

fn played(text: &str) -> Vec<[f64; 3]> {
    onsets(&packed(text).unwrap_or_else(|error| panic!("{text}: {error:?}")), 0.0..4.0)
}

#[test]
fn every_reference_pattern_gives_strudels_events() {
    let cases: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../../../tests/fixtures/mini-notation.json")).unwrap();
    assert_eq!(cases.len(), 70);
    for case in cases {
        let expected: Vec<[f64; 3]> = serde_json::from_value(case["events"].clone()).unwrap();
        let found = played(case["pattern"].as_str().unwrap());
        let near = found.iter().flatten().zip(expected.iter().flatten()).all(|(a, b)| (a - b).abs() < 1e-8);
        assert!(near && found.len() == expected.len(), "{}\n{found:?}\n{expected:?}", case["pattern"]);
    }
}

#[test]
fn shorthands_equal_what_they_stand_for() {
    for (short, long) in [
        ("1(-3,8)", "~ 1 1 ~ 1 1 ~ 1"),
        ("1(3,8,-1)", "~ ~ 1 ~ ~ 1 ~ 1"),
        ("[1 2](3,8)", "1 ~ ~ 1 ~ ~ 2 ~"),
        ("1(9,4)", "1 1 1 1"),
        ("1(0,4)", "~"),
        ("1*[2 4]", "1 [1 1]"),
        ("1*[2, 3]", "1 1, 1 1 1"),
        ("1 ! ! 2", "1 1 1 2"),
        ("0 .. 3 9", "[0 1 2 3] 9"),
        ("3 .. 1", "3 2 1"),
        ("{1 2 3}%<2 4>", "<[1 2] [2 3 1 2] [2 3] [1 2 3 1]>"),
        ("1%2 .25", "0.5 0.25"),
        (" 1\n\t[ 2  3 ] *2 ", "1 [2 3]*2"),
        ("1*0 [] 2", "~ ~ 2"),
        ("1?0 2?1", "1 ~"),
    ] {
        assert_eq!(played(short), played(long), "{short}");
    }
}

/// The rhythms are from Toussaint, "The Euclidean Algorithm Generates Traditional Musical Rhythms" (2005).
#[test]
fn euclidean_rhythms_are_bjorklunds() {
    for rhythm in ["x.x..", "x..x..x.", "x.xx.xx.", "x.x.x.x", "x.x.x.x.x..", "x.xx.x.xx.x.", "x..x.x.x..x.x.x."] {
        let hits = rhythm.matches('x').count() as i64;
        let found = (0..rhythm.len()).map(|step| if is_hit(hits, rhythm.len(), step) { 'x' } else { '.' });
        assert_eq!(String::from_iter(found), rhythm);
    }
    for steps in 1..=128 {
        for hits in 0..=steps {
            assert_eq!((0..steps).filter(|step| is_hit(hits as i64, steps, *step)).count(), hits);
        }
    }
}

#[test]
fn a_late_bar_is_as_exact_as_the_first() {
    let numbers = packed("[1 [2 3 4]*7 5 6 7]*3").unwrap();
    let (first, late) = (onsets(&numbers, 0.0..1.0), onsets(&numbers, 60_000.0..60_001.0));
    assert_eq!(first.len(), 75);
    assert_eq!(late.len(), 75);
    for (first, late) in first.iter().zip(late) {
        assert_eq!([(first[0] * 315.0).round() + 60_000.0 * 315.0, first[1]], [(late[0] * 315.0).round(), late[1]]);
        assert_eq!(late[0], (late[0] * 315.0).round() / 315.0);
    }
}

#[test]
fn chance_goes_by_the_place_in_the_song_and_keeps_its_odds() {
    let numbers = packed("1*16?0.25, 2 | 3 | 4").unwrap();
    let all = onsets(&numbers, 0.0..600.0);
    assert_eq!(onsets(&numbers, 300.0..600.0), Vec::from_iter(all.iter().copied().filter(|event| event[0] >= 300.0)));
    let count = |value: f64| all.iter().filter(|event| event[2] == value).count() as f64;
    // Each is within four standard deviations of a binomial's mean.
    assert!((count(1.0) - 7200.0).abs() < 170.0);
    assert!([2.0, 3.0, 4.0].iter().all(|value| (count(*value) - 200.0).abs() < 47.0));
    assert_eq!(count(2.0) + count(3.0) + count(4.0), 600.0);
}

#[test]
fn an_edit_elsewhere_in_the_text_leaves_chance_alone() {
    let ones = |text| Vec::from_iter(played(text).into_iter().filter(|event| event[2] == 1.0));
    assert_eq!(ones("1*16?"), ones("2? 3 4?, 1*16?"));
}

#[test]
fn words_keep_their_folders_indices_and_basses() {
    let mut words = Vec::new();
    let text = "kit/kick:2/2 open_hat_ C/E G7(b9) C6/9 F#m7b5(3,8) hat:<0 1> [a*2 b]:3";
    parse(text, Slashes::Slow, Random::new(0), &mut |_, word, _| words.push(word.to_owned())).unwrap();
    assert_eq!(words, ["kit/kick:2", "open_hat", "C/E", "G7(b9)", "C6/9", "F#m7b5", "hat:0", "hat:1", "a:3", "b:3"]);
}

#[test]
fn an_error_points_at_its_character() {
    for (text, at, says) in [
        ("1 [2 3", 2, "never closed"),
        ("1 <2 3]", 6, "`>` is needed"),
        ("1 2] 3", 3, "closes nothing"),
        ("1 2*", 4, "missing"),
        ("1 2*x", 4, "number"),
        ("*2", 0, "step before"),
        ("1(3)", 3, "(hits, steps)"),
        ("1/0", 1, "above 0"),
        ("1 2@0", 3, "weight"),
        ("1 2?7", 3, "probability"),
        ("é $", 3, "no meaning"),
    ] {
        let error = packed(text).unwrap_err();
        assert!(error.bytes.start == at && error.message.contains(says), "{text}: {error:?}");
    }
}

#[test]
fn a_pattern_past_a_limit_is_refused_and_one_at_it_is_not() {
    let nested = |depth| format!("{}1{}", "[1 ".repeat(depth), "]".repeat(depth));
    for text in ["1*1024", "1(3,128)", &nested(32), &"1 ".repeat(1023), &["1"; 16].join(",")] {
        assert!(packed(text).is_ok(), "{text}");
    }
    for (text, excess) in [
        ("1*1025", Excess::Density),
        ("[[[1*99]*99]*99]*99", Excess::Density),
        ("1/0.00001", Excess::Density),
        ("1!60000", Excess::Density),
        ("1(3,129)", Excess::EuclidSteps),
        (&nested(33), Excess::Depth),
        (&"[".repeat(60_000), Excess::Depth),
        (&format!("1{}", "*1".repeat(200)), Excess::Depth),
        (&"1 ".repeat(30_000), Excess::Length),
        ("0 .. 1e300", Excess::Length),
        (&["1"; 17].join(","), Excess::Layers),
    ] {
        assert_eq!(packed(text).unwrap_err().message, excess.message(), "{text:.40}");
    }
}

#[test]
fn a_rounded_number_becomes_the_fraction_that_was_meant() {
    for (above, below) in [(1, 3), (-5, 13), (3, 2), (1, 4096), (123_457, 1000), (0, 1)] {
        assert_eq!(Fraction::near(above as f64 / below as f64), Fraction::new(above, below));
    }
}
