//! Two hours of audio with a swap every second, seeks and automation: `cargo xtask soak [MINUTES]`.
//!
//! It fails if memory grows, a hit leaves the grid or is lost, a sample is not finite, or silent tails are slow.

use std::error::Error;

use cpu_time::ThreadTime;
use wavefolk_core::engine::EventKind;
use wavefolk_core::random::Random;
use wavefolk_core::{Bounce, Score};

const RATE: u64 = 48_000;
const TEMPO: f64 = 137.0;
/// Frames in a sixteenth.
const STEP: f64 = RATE as f64 * 15.0 / TEMPO;
/// Each stretch of this many seconds plays, and ends in so many of tails that fade into nothing.
const STRETCH: u64 = 600;
const TAILS: u64 = 120;
const MEGABYTES_OF_GROWTH: f64 = 4.0;

/// `edit` chooses among voices, counts and the presence of an agent. The pulse stays the same throughout.
fn scene(edit: u64, sounding: bool) -> String {
    let (synth, count) = (["saw", "pluck", "fm", "square", "noise"][edit as usize % 5], 1 + edit % 7);
    let guest = ["[[agent]]\nname = 'ear'\ncode = 'synth(\"sine\").trigger(heard.onset).freq(heard.centroid);'", ""];
    format!(
        "format = 1\ntempo = {TEMPO}\n[law]\non_beat = false
        [[agent]]\nname = 'pulse'\ncode = 'sample(\"hat\").time(1/16).gain({sounding}).reverb(0.3, 4);'
        [[agent]]\nname = 'band'\ncount = {count}\ncode = '''
        walk(9); turn(rand(-20, 20));
        synth(\"{synth}\").time(1/8).beat(0.6 * {sounding}).note(random(7, 24), 1).shape(2, 400).gain(0.3)
            .lowpass(300 + 3000 * knob(1), 0.7).delay(3/16, 0.6).reverb(0.4, 6);'''\n{}",
        guest[(edit / 3 % 2) as usize]
    )
}

/// Follows the pulse's hits.
#[derive(Default)]
struct Pulse {
    next_step: u64,
    worst: f64,
    strays: u64,
}

impl Pulse {
    fn hit(&mut self, frame: u64) {
        let step = (frame as f64 / STEP).round();
        self.worst = self.worst.max((frame as f64 - step * STEP).abs());
        self.strays += u64::from(step as u64 != self.next_step);
        self.next_step = step as u64 + 1;
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let minutes: u64 = std::env::args().nth(1).map_or(Ok(120), |minutes| minutes.parse())?;
    let score = |edit, sounding| Score::parse(&scene(edit, sounding)).map_err(|mut problems| problems.remove(0));
    let mut bounce = Bounce::new(&score(0, true)?, RATE as f64)?;
    let (mut rng, mut pulse, mut ears) = (Random::new(1), Pulse::default(), [[0.0; 1024]; 2]);
    let (mut memories, mut slowest_tails) = (Vec::new(), 0.0f64);
    println!("| Minute | Memory | Playing | Slowest second of the tails |\n|---|---|---|---|");
    for stretch in 0..(60 * minutes).div_ceil(STRETCH) {
        let (mut playing, mut tails) = (0.0, 0.0f64);
        for second in 0..STRETCH {
            let sounding = second < STRETCH - TAILS;
            bounce.run(&score(second.min(STRETCH - TAILS), sounding)?)?;
            if second % 97 == 96 {
                // Half way between two steps, anywhere in ten hours.
                pulse.next_step = 1 + rng.below(330_000) as u64;
                bounce.frame = ((pulse.next_step as f64 - 0.5) * STEP) as u64;
            }
            let (start, end) = (ThreadTime::now(), bounce.frame + RATE);
            while bounce.frame < end {
                let (frame, frames) = (bounce.frame, (64 + rng.below(960)).min((end - bounce.frame) as usize));
                let sweep = (frame as f64 / 1e5).sin() as f32;
                (bounce.controls.macros[0], bounce.controls.volumes[1]) = (sweep.abs(), 6.0 * sweep - 6.0);
                bounce.render_with(&[], &mut ears.each_mut().map(|ear| &mut ear[..frames]), &mut |event| {
                    if event.agent == "pulse" && matches!(event.kind, EventKind::Note { .. }) {
                        pulse.hit(frame + u64::from(event.frame));
                    }
                });
                if !ears.as_flattened().iter().all(|sample| sample.abs() <= 1.0) {
                    return Err(format!("a sample is past full scale, or no number, near frame {frame}").into());
                }
            }
            let load = 100.0 * start.elapsed().as_secs_f64();
            if sounding {
                playing += load / (STRETCH - TAILS) as f64;
            } else {
                tails = tails.max(load);
            }
            bounce.faults().pop().map_or(Ok(()), Err)?;
        }
        let memory = memory_stats::memory_stats().ok_or("this system does not tell memory")?.physical_mem as f64 / 1e6;
        println!("| {} | {memory:.1} MB | {playing:.2}% of a core | {tails:.2}% |", (stretch + 1) * STRETCH / 60);
        memories.push(memory);
        slowest_tails = slowest_tails.max(tails / playing);
    }

    let growth = memories.iter().map(|memory| memory - memories[0]).fold(0.0, f64::max);
    println!("\nMemory grew by {growth:.1} MB. {} hits were lost or doubled.", pulse.strays);
    println!("The farthest hit was {:.3} frames from the grid.", pulse.worst);
    // Denormal numbers would make tails tens of times slower than playing.
    let passed = growth <= MEGABYTES_OF_GROWTH && pulse.strays == 0 && pulse.worst <= 1.0 && slowest_tails <= 2.0;
    if passed && pulse.next_step > 0 { Ok(()) } else { Err("the soak failed".into()) }
}
