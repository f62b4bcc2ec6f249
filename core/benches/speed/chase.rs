//! How long a locate takes to be chased. The work is on another thread, so these are times on the wall clock.

use std::time::{Duration, Instant};

use wavefolk_core::clock::Transport;
use wavefolk_core::engine::{Controls, Engine, EngineHandle, ProcessInput, When};
use wavefolk_core::presets;

use crate::measure::{BLOCK, Outcome, RATE, quantile, row, score};

/// The default scene in a host that stands still.
struct Stopped {
    engine: Engine,
    handle: EngineHandle,
    controls: Controls,
    tempo: f64,
}

impl Stopped {
    fn new() -> Outcome<Self> {
        let score = score(presets::DEFAULT.text)?;
        let (engine, mut handle) = Engine::new(score.setup(RATE));
        handle.run(&score, When::Now)?;
        let mut host = Self { engine, handle, controls: score.controls(), tempo: score.scene().tempo };
        host.block(0.0);
        host.handle.wait_for_chase();
        Ok(host)
    }

    fn block(&mut self, seconds: f64) {
        let beats = Some(seconds * self.tempo / 60.0);
        let transport = Transport { tempo: Some(self.tempo), beats, ..Transport::default() };
        let input = ProcessInput { transport, controls: &self.controls, input: &[], midi: &[], offline: false };
        self.engine.process(input, &mut [&mut [0.0; BLOCK], &mut [0.0; BLOCK]], &mut |_| {});
    }

    /// Milliseconds from a locate until a start there would have the right notes.
    fn locate(&mut self, seconds: f64) -> f64 {
        let began = Instant::now();
        self.block(seconds);
        while !self.engine.is_cued() {
            // A host sleeps between blocks. To spin would take time from the worker where two cores share a processor.
            std::thread::sleep(Duration::from_micros(100));
            self.block(seconds);
        }
        1e3 * began.elapsed().as_secs_f64()
    }
}

pub fn chase() -> Outcome {
    let mut cold = (0..9).map(|_| Ok(Stopped::new()?.locate(300.0))).collect::<Outcome<Vec<_>>>()?;
    row(
        "A cold chase of five minutes of the default scene",
        format!("{:.0} ms", quantile(&mut cold, 0.5)),
        "",
        "under 100 ms",
    );

    let mut host = Stopped::new()?;
    host.locate(600.0);
    host.handle.wait_for_chase();
    let megabytes = host.handle.checkpoint_bytes() as f64 / 1e6;
    row("Its checkpoints for ten minutes", format!("{megabytes:.0} MB"), "", "under 64 MB");

    let mut warm = Vec::from_iter((1..100).map(|place| host.locate(f64::from(place) * 37.3 % 600.0)));
    let (median, slowest) = (quantile(&mut warm, 0.5), quantile(&mut warm, 0.95));
    let block = format!("a block, {:.1} ms", 1e3 * BLOCK as f64 / RATE);
    row("A locate into that part", format!("{median:.1} ms, 19 in 20 within {slowest:.1} ms"), "", block);
    Ok(())
}
