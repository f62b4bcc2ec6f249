//! Playing a score with no host.

use crate::clock::{BEATS_PER_WHOLE, Transport};
use crate::engine::{
    Controls, Engine, EngineHandle, Event, Midi, ProcessInput, Report, Score, Setup, Stages, Stems, When,
};
use crate::problem::Problem;
use crate::render::parallel::Log;
use crate::units::Beats;

/// A score that plays from its start at its own tempo. The audio does not depend on how much is asked for at a time.
pub struct Bounce {
    engine: Engine,
    handle: EngineHandle,
    sample_rate: f64,
    ears: usize,
    /// The song's position.
    #[doc(hidden)]
    pub frame: u64,
    #[doc(hidden)]
    pub tempo: f64,
    /// Beats in a bar.
    #[doc(hidden)]
    pub metre: f64,
    #[doc(hidden)]
    pub playing: bool,
    #[doc(hidden)]
    pub controls: Controls,
}

impl Bounce {
    /// Fails when the score needs too much memory at this rate.
    pub fn new(score: &Score, sample_rate: f64) -> Result<Self, Problem> {
        Self::with_stems(score, sample_rate, Stems::None)
    }

    /// The same, for [`Bounce::render_stems`].
    #[doc(hidden)]
    pub fn with_stems(score: &Score, sample_rate: f64, stems: Stems) -> Result<Self, Problem> {
        let setup = Setup { stems, ..score.setup(sample_rate) };
        let (tempo, metre, controls) = (score.scene().tempo, BEATS_PER_WHOLE, score.controls());
        let (mut engine, mut handle) = Engine::new(setup);
        // Or a second bounce of the score would start with the takes of the first.
        engine.publishes_takes = false;
        handle.run(score, When::Now)?;
        Ok(Self { engine, handle, sample_rate, ears: setup.channels, frame: 0, tempo, metre, playing: true, controls })
    }

    /// How many ears the first score's listener has.
    pub fn channels(&self) -> usize {
        self.ears
    }

    /// Changes to another score, as a run in the editor does: what is the same plays on undisturbed.
    pub fn run(&mut self, score: &Score) -> Result<(), Problem> {
        self.handle.run(score, When::Now).map(drop)
    }

    /// Overwrites `output`, a slice for each channel, with the next frames. It does not allocate.
    pub fn render(&mut self, output: &mut [&mut [f32]]) {
        self.render_with(&[], output, &mut |_| {});
    }

    /// The same, with a sidechain and with every event.
    #[doc(hidden)]
    pub fn render_with(&mut self, input: &[&[f32]], output: &mut [&mut [f32]], events: &mut dyn FnMut(Event<'_>)) {
        self.render_stems(input, &[], output, &mut [], events);
    }

    /// The same, with MIDI input and with stems, as [`Engine::process_stems`] takes them.
    #[doc(hidden)]
    pub fn render_stems(
        &mut self,
        input: &[&[f32]],
        midi: &[(u32, Midi)],
        output: &mut [&mut [f32]],
        stems: &mut [&mut [f32]],
        events: &mut dyn FnMut(Event<'_>),
    ) {
        let (seconds, tempo) = (self.frame as f64 / self.sample_rate, Some(self.tempo));
        let (beats, seconds) = (Some(seconds * self.tempo / 60.0), Some(seconds));
        let bar_of = |beats: f64| ((beats / self.metre).floor() * self.metre, self.metre);
        let bar = beats.filter(|_| self.metre != BEATS_PER_WHOLE).map(bar_of);
        let transport = Transport { playing: self.playing, tempo, beats, seconds, bar, ..Transport::default() };
        self.engine.process_stems(
            ProcessInput { transport, controls: &self.controls, input, midi, offline: true },
            output,
            stems,
            events,
        );
        if self.playing {
            self.frame += output.iter().map(|channel| channel.len()).min().unwrap_or(0) as u64;
        }
    }

    /// Says that the song ends after so many more frames. Its next downbeat would otherwise be played early, and be heard
    /// in what rings out after the stop.
    #[doc(hidden)]
    pub fn end_after(&mut self, frames: usize) {
        let last = (self.frame + frames as u64) as f64 - 0.5;
        self.controls.song_end = Beats(last / self.sample_rate * self.tempo / 60.0);
    }

    /// As [`Engine::split`], before the first frame.
    pub(crate) fn split(&mut self, most_parts: usize) -> Option<Stages> {
        self.engine.split(most_parts, &self.controls)
    }

    /// As [`Engine::swap_log`].
    pub(crate) fn swap_log(&mut self, log: &mut Log) {
        self.engine.swap_log(log);
    }

    /// Leaves what has been recorded in the assets that the score was compiled with. Call it when the render is over.
    #[doc(hidden)]
    pub fn keep_takes(&mut self) {
        self.engine.publish_takes();
    }

    /// What has stopped agents since this was last asked.
    pub fn faults(&mut self) -> Vec<Problem> {
        let fault = |report| if let Report::Fault { problem, .. } = report { Some(problem) } else { None };
        self.handle.reports().into_iter().filter_map(fault).collect()
    }
}
