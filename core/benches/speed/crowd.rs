//! Agents that all hear each other: what that costs, and how near a crowd's levels come to exact hearing.

use wavefolk_core::engine::{EventKind, Printed};
use wavefolk_core::scene::Scene;
use wavefolk_core::terrain::{Assets, Job};
use wavefolk_core::{Bounce, Score};

use crate::measure::{BLOCK, Outcome, Playing, RATE, quantile, row};

const CROWD: usize = 400;
/// Those of them whose levels are compared, and for how long. Exact hearing for all would take many times as long.
const PROBES: usize = 16;
const SECONDS: f64 = 1.0;

const WALK: &str = "if t == 0 { heading = rand(0, 360); } walk(3); turn(rand(-5, 5));";
const FLY: &str = "let a = i + secs * (4 + i % 9); x = w/2 + (3 + i % 12) * cos(a); y = h/2 + (3 + i % 12) * sin(a);";
const HUDDLE: &str = "if t == 0 { x = 4 + 12 * (i % 3) + rand(-1, 1); y = 4 + 20 * (i % 2) + rand(-1, 1); }";
const SINES: &str = r#"synth("sine").freq(200 + i)"#;
const UNISON: &str = r#"synth("sine").freq(440)"#;
const NOISE: &str = r#"synth("noise")"#;
const HITS: &str = r#"sample("snare").trigger(rand(0, 1) < 0.008)"#;
const WALLS: &str = "[terrain]\ncode = 'x % 11 == 5 && y % 8 < 5 || y == 15 && x % 9 < 5'\nwalls = true";

/// A name, the scene's tables, the motion and the voice.
type Kind = (&'static str, &'static str, &'static str, &'static str);

const KINDS: &[Kind] = &[
    ("sines a hertz apart", "", WALK, SINES),
    ("sines on one pitch", "", WALK, UNISON),
    ("noise", "", WALK, NOISE),
    ("scattered snare hits", "", WALK, HITS),
    ("one pitch, standing", "", "", UNISON),
    ("one pitch, in six huddles", "", HUDDLE, UNISON),
    ("one pitch, at up to 42 m/s", "", FLY, UNISON),
    ("one pitch of 6 kHz", "", WALK, r#"synth("sine").freq(6000)"#),
    ("saws on one pitch", "", WALK, r#"synth("saw").freq(250)"#),
    ("hats, all on the beat", "", WALK, r#"sample("hat").time(1/8)"#),
    ("snare hits in a world of 64 m", "[world]\ncell = 2", WALK, HITS),
    ("one pitch in a world of 64 m", "[world]\ncell = 2", WALK, UNISON),
    ("sines under `flat`", "[law]\nkind = 'flat'", WALK, SINES),
    ("sines under `prism`", "[law]\nkind = 'prism'", WALK, SINES),
    ("noise at an absorption of 30", "[law]\nabsorption = 30", WALK, NOISE),
    ("one pitch, with beams", "", "heading = 50 * secs + i; beam(1); walk(3);", UNISON),
    ("one pitch, at all heights of a room", "[room]\norder = 0", "walk(3); z = 4 * sin(i + secs);", UNISON),
    ("sines among walls", WALLS, WALK, SINES),
    ("one pitch among walls", WALLS, WALK, UNISON),
];

pub fn hearers() -> Outcome {
    all_paths()?;
    let level = format!("{SINES}.gain(0.1 + heard.level);");
    let load = |agents: usize, count: usize, voice: &str| -> Outcome<f64> {
        let agent =
            |number| format!("[[agent]]\nname = 'a{number}'\ncount = {}\ncode = 'walk(3); {voice}'\n", count / agents);
        Ok(100.0 * Playing::new(&format!("format = 2\n{}", String::from_iter((0..agents).map(agent))))?.load(0.2)?)
    };
    let ours = format!("{:.0}% of a core", load(1, CROWD, &level)?);
    row("400 moving agents that all read `heard.level`, format 2", ours, "", "under 80%");
    for (work, agents, voice) in [
        ("100, 400 and 1,024 of them", 1, level.clone()),
        ("The same, shared among 16 agents", 16, level),
        ("Reading `heard.onset`", 1, format!("{SINES}.gain(0.02 + 0.1 * heard.onset);")),
        ("Playing `echo`", 1, format!(r#"{SINES}.gain(0.02); synth("echo");"#)),
    ] {
        let [few, some, many] = [load(agents, 100, &voice)?, load(agents, CROWD, &voice)?, load(agents, 1024, &voice)?];
        row(work, format!("{few:.0}%, {some:.0}% and {many:.0}% of a core"), "", "about linear");
    }
    KINDS[..4].iter().try_for_each(accuracy)
}

pub fn kinds() -> Outcome {
    KINDS.iter().try_for_each(accuracy)
}

fn accuracy(&(name, tables, motion, voice): &Kind) -> Outcome {
    let scene = |others: &str| {
        let agent = |name, count, more| {
            format!("[[agent]]\nname = '{name}'\ncount = {count}\ncode = '{motion} {voice}.gain(0.05); {more}'")
        };
        let (probes, rest) = (agent("probe", PROBES, "print(heard.level);"), agent("rest", CROWD - PROBES, others));
        format!("format = 2\n{tables}\n{probes}\n{rest}")
    };
    let (exact, crowd) =
        (printed(&scene("mem.level = 0;"), false)?, printed(&scene("mem.level = heard.level;"), true)?);
    let heard = exact.iter().zip(&crowd).filter(|(exact, crowd)| exact.max(**crowd) > 1e-5);
    let mut errors = Vec::from_iter(heard.map(|(exact, crowd)| (20.0 * (crowd / exact).log10()).abs()));
    let near = 100.0 * errors.iter().filter(|error| **error < 1.0).count() as f64 / errors.len() as f64;
    let ours = format!("{near:.1}% (95% within {:.2} dB)", quantile(&mut errors, 0.95));
    row(format!("Levels within 1 dB of exact hearing, among 400: {name}"), ours, "", "95%");
    Ok(())
}

/// The numbers that a scene prints, with hearing in a crowd or with every path.
fn printed(text: &str, crowd_hearing: bool) -> Outcome<Vec<f64>> {
    let score = Scene::parse(text).and_then(|mut scene| {
        scene.settings.crowd_hearing = crowd_hearing;
        Score::compile_after(None, scene, &mut Assets::default(), &Job::default())
    });
    let mut bounce = Bounce::new(&score.map_err(|mut problems| problems.remove(0))?, RATE)?;
    let (mut ears, mut numbers) = ([[0.0; BLOCK]; 2], Vec::new());
    for _ in 0..(SECONDS * RATE) as usize / BLOCK {
        bounce.render_with(&[], &mut ears.each_mut().map(|ear| &mut ear[..]), &mut |event| {
            if let EventKind::Print(Printed::Number(number)) = event.kind {
                numbers.push(number);
            }
        });
    }
    bounce.faults().pop().map_or(Ok(numbers), |fault| Err(fault.into()))
}

fn all_paths() -> Outcome {
    for (senses, reading, target) in
        [("level and onsets", "heard.level", "under 70%"), ("pitch too", "heard.level + heard.clarity", "under 70%")]
    {
        let scene = format!(
            "format = 1\n[[agent]]\nname = 'crowd'\ncount = 64\ncode = '''
            x = w/2 + (3 + i % 12) * cos(i + secs * (1 + i % 3));
            y = h/2 + (3 + i % 12) * sin(i + secs * (1 + i % 3));
            synth(\"saw\").freq(100 + 7 * i).gain(0.05 / (1 + {reading}));'''"
        );
        row(
            format!("64 moving agents all hearing each other (4,032 paths), {senses}"),
            format!("{:.0}% of a core", 100.0 * Playing::new(&scene)?.load(1.0)?),
            "Ensemble's paper: 40 pairs",
            target,
        );
    }
    Ok(())
}
