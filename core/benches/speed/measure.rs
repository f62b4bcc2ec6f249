//! Clocks and scales that all benchmarks share.

use std::fmt::Display;

use cpu_time::ThreadTime;
use wavefolk_core::{Bounce, Score};

pub const RATE: f64 = 48_000.0;
pub const BLOCK: usize = 128;

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// A row of the Markdown table.
pub fn row(work: impl Display, ours: impl Display, peer: impl Display, target: impl Display) {
    println!("| {work} | {ours} | {peer} | {target} |");
}

/// This thread's seconds on the processor, which leave out what other programs take.
pub fn seconds(work: impl FnOnce()) -> f64 {
    let start = ThreadTime::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The median of five timings, after one more to warm up.
pub fn median_seconds(mut work: impl FnMut()) -> f64 {
    work();
    quantile(&mut [(); 5].map(|()| seconds(&mut work)), 0.5)
}

/// The median timing of each work. They take many short turns, so that a busy spell on the machine slows all alike.
pub fn side_by_side<const WORKS: usize>(mut works: [&mut dyn FnMut(); WORKS]) -> [f64; WORKS] {
    let mut times = [const { Vec::new() }; WORKS];
    for _ in 0..31 {
        for (work, times) in works.iter_mut().zip(&mut times) {
            times.push(seconds(work));
        }
    }
    times.map(|mut times| quantile(&mut times, 0.5))
}

pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

/// What this process has in physical memory.
pub fn megabytes() -> f64 {
    memory_stats::memory_stats().map_or(f64::NAN, |stats| stats.physical_mem as f64 / 1e6)
}

pub fn score(scene: &str) -> Outcome<Score> {
    Ok(Score::parse(scene).map_err(|mut problems| problems.remove(0))?)
}

/// A scene through the whole engine.
pub struct Playing {
    pub bounce: Bounce,
    ears: [[f32; BLOCK]; 2],
}

impl Playing {
    pub fn new(scene: &str) -> Outcome<Self> {
        Ok(Self { bounce: Bounce::new(&score(scene)?, RATE)?, ears: [[0.0; BLOCK]; 2] })
    }

    pub fn block(&mut self) {
        self.bounce.render(&mut self.ears.each_mut().map(|ear| &mut ear[..]));
    }

    pub fn play(&mut self, seconds: f64) {
        (0..(seconds * RATE) as usize / BLOCK).for_each(|_| self.block());
    }

    /// The share of one core that it takes, timed over so many seconds of audio at a time. A scene that has fallen
    /// silent would look fast, so that is an error.
    pub fn load(&mut self, seconds: f64) -> Outcome<f64> {
        let load = median_seconds(|| self.play(seconds)) / seconds;
        if let Some(fault) = self.bounce.faults().pop() {
            return Err(fault.into());
        }
        let sounds = self.ears[0].iter().any(|sample| *sample != 0.0);
        if sounds == self.bounce.playing { Ok(load) } else { Err("the scene is not sounding as it should".into()) }
    }
}
