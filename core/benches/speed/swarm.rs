//! Swarms and Betablocker, as whole scenes.

use crate::measure::{Outcome, Playing, row};

fn load(count: usize, code: &str) -> Outcome<String> {
    let mut playing =
        Playing::new(&format!("format = 1\n[[agent]]\nname = 'swarm'\ncount = {count}\ncode = '''{code}'''"))?;
    Ok(format!("{:.1}% of a core", 100.0 * playing.load(2.0)?))
}

pub fn swarms() -> Outcome {
    let boids = "synth(\"sine\").freq(audioboid(1, 1, 1, 1, 1)).gain(0.02);";
    row("1,024 sounding audioboids, with the pull to consonance", load(1024, boids)?, "", "under 50%");
    let all = "flock(1, 1, 1); let phase = kuramoto(1 + i / n, 1);
        synth(\"sine\").freq(audioboid(1, 1, 1, 1, 1)).gain(0.02 * phase);";
    row("The same, also flying as a flock and pulsing by `kuramoto`", load(1024, all)?, "", "");
    let heaps = "synth(\"betablocker\").random_fill().freq(24000).gain(0.2);";
    row("20 random Betablocker heaps at 24,000 steps a second", load(20, heaps)?, "", "");
    Ok(())
}
