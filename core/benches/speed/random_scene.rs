//! Scenes drawn at random, from a single voice to many times real time.

use wavefolk_core::random::Random;

const LAWS: &[&str] = &["", "", "", "kind = 'flat'", "kind = 'prism'", "quality = 'high'", "absorption = 30"];
const LAYOUTS: &[&str] = &["stereo", "stereo", "stereo", "stereo", "mono", "quad", "octo"];
const TERRAINS: &[&str] =
    &["", "samples = 'builtin'", "code = 'sin(x * 0.4) * cos(y)'", "code = '(x + y) % 9 == 0'\nwalls = true"];
const RATES: &[&str] = &["", "", "", "rate(10);", "rate(250);", "rate(1000);", "every(1/16);"];
const MOTIONS: &[&str] = &[
    "",
    "x = i % w; y = 3 + i % 7;",
    "walk(3);",
    "walk(3); turn(rand(-5, 5));",
    "x = w/2 + 9 * cos(secs + i); y = h/2 + 9 * sin(secs + i);",
    "walk(2); for o in near(3) { force(x - o.x, y - o.y); }",
    "flock(1, 1, 1);",
];
const CHORES: &[&str] = &[
    "",
    "",
    "",
    "",
    "paint(x, y, 0.1 * sin(t));",
    "let sum = 0; for k in 0..100 { sum += sin(k * x); } mem.sum = sum;",
    "mem.ring = rotate(spread(64) * t % 12, t);",
];
const SOURCES: &[&str] = &[
    "synth(\"sine\")",
    "synth(\"triangle\")",
    "synth(\"saw\")",
    "synth(\"square\")",
    "synth(\"noise\")",
    "synth(\"fm\")",
    "synth(\"pluck\")",
    "synth(\"terrain\")",
    "synth(\"grain\")",
    "synth(\"kuramoto\")",
    "sample(\"kick\")",
    "sample(\"hat\")",
    "sample(\"tom\").stretch(1/2)",
];
const RHYTHMS: &[&str] = &[
    "",
    "",
    ".time(1/4)",
    ".time(1/8).beat([1, 0, 1])",
    ".time(1/16).shape(2, 80)",
    ".time(1).shape(300, 1500)",
    ".trigger(t % 20 == 0)",
    ".pitch(\"c3 [e3 g3] ~ <a3 b3>\")",
    ".pitch(\"c3*4, g3 e4\").adsr(5, 100, 0.6, 200)",
];
const PITCHES: &[&str] = &["", ".note([0, 3, 7], 1)", ".freq(200 + i + x)", ".note(i % 12, 1).chord([0, 4, 7, 11])"];
const EFFECTS: &[&str] = &[
    ".lowpass(900, 0.5)",
    ".highpass(200)",
    ".bite(2, 100)",
    ".drive(3)",
    ".filter(1/2)",
    ".delay(1/32, 0.4)",
    ".reverb(0.3)",
    ".pan(0.5)",
    ".unison(3, 15)",
];
const EARS: &[&str] = &["heard.level", "heard.onset", "heard.clarity", "heard.centroid / 1e4"];

fn pick(random: &mut Random, choices: &[&'static str]) -> &'static str {
    choices[random.below(choices.len())]
}

pub fn scene(mut random: Random) -> String {
    let random = &mut random;
    let [law, layout, terrain] = [LAWS, LAYOUTS, TERRAINS].map(|choices| pick(random, choices));
    let format = 1 + random.below(2);
    let mut text = format!("format = {format}\n[law]\n{law}\n[listener]\nlayout = '{layout}'\n[terrain]\n{terrain}\n");
    let size = random.between(0.0, 10.0);
    for number in 0..1 + random.below(3) {
        let hears = random.unit() < 0.2;
        let count = random.between(size / 2.0, size).exp2().min(if hears { 90.0 } else { 400.0 }) as usize;
        let mut code = [RATES, MOTIONS, CHORES].map(|choices| pick(random, choices)).join(" ");
        for _ in 0..[0, 1, 1, 1, 2][random.below(5)] {
            code += &[SOURCES, RHYTHMS, PITCHES].map(|choices| pick(random, choices)).concat();
            code.extend(EFFECTS.iter().copied().filter(|_| random.unit() < 0.15));
            code += ".gain(0.1); ";
        }
        if hears {
            code += &format!("mem.heard = {};", pick(random, EARS));
        }
        text += &format!("[[agent]]\nname = 'a{number}'\ncount = {count}\ncode = '{code}'\n");
    }
    text
}
