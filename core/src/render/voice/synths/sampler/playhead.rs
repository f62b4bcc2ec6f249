//! One note's way through a region of a sample, with no click at a cut, a jump or an end.

use fearless_simd::Simd;

use super::region::{Fit, Life, Region, Request, sharpness};
use super::stretch::{self, Motion};
use super::tape::{Loop, Tape};
use super::tempo::Tempo;
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::dsp::resampler::Resampler;
use crate::dsp::sinc::{FRAME, Place, place};
use crate::dsp::{Frame, Glide, smoothstep};
use crate::samples::Sample;

/// Seconds of fade where a note starts or ends inside a sound, and of crossfade where it jumps.
pub const EDGE: f32 = 0.002;
/// A recording that stands still is an offset, so it fades out under this step.
pub const HALTING: Place = FRAME / 200;
/// Frames of a recording for each one played.
pub const FASTEST: f64 = 256.0;
/// A cut is at an attack if the slope has this many times more energy after it than before.
const ATTACK: f32 = 16.0;
/// Laps are taken off a position this many frames into a loop, long before it could overflow.
const FAR: i64 = 1 << 29;

/// What a span is played from.
pub struct Playing<'a> {
    pub sample: &'a Sample,
    pub resampler: Resampler,
    pub request: Request,
    pub life: Life,
    /// Its speed, times the transposition.
    pub speed: Glide,
    /// A further factor on the speed, for its root note.
    pub tuning: f64,
    /// The time of the chunk's first frame, and the song's position and tempo there.
    pub chunk: Frame,
    pub beats: f64,
    pub beats_per_frame: f64,
    pub span: Span,
    pub sample_rate: f32,
}

impl Playing<'_> {
    pub fn now(&self) -> Frame {
        self.chunk + self.span.start as Frame
    }

    fn edge(&self) -> Frame {
        (EDGE * self.sample_rate) as Frame
    }
}

/// What the sound fades in from.
#[derive(Clone, Copy)]
enum Before {
    Silence,
    /// Itself, less the value that it was cut at. This leaves an attack whole.
    Offset([f32; 2]),
    /// Where it was before a jump.
    Elsewhere(Place, Option<Loop>),
}

#[derive(Clone, Copy)]
pub struct Playhead {
    request: Request,
    region: Region,
    position: Place,
    /// Where the tempo puts a stretched sample. Otherwise it is the position.
    goal: Place,
    tempo: Tempo,
    before: Before,
    /// It rises from 0 to 1.
    fade: Glide,
    pub has_ended: bool,
}

impl Playhead {
    /// At the start of the span. `None` if there is nothing to play.
    pub fn new(playing: &Playing) -> Option<Self> {
        let Playing { sample, request, .. } = *playing;
        let backwards = playing.speed.at(playing.now()) < 0.0;
        let region = Region::of(&request, sample, playing.life, backwards)?;
        let tempo = Tempo::new(playing.chunk, playing.beats, playing.beats_per_frame);
        let position = if backwards { (region.end - 1) * FRAME } else { region.start * FRAME + place(region.fraction) };
        let (before, fade) = (Before::Silence, Glide::steady(1.0));
        let mut playhead = Self { request, region, position, goal: position, tempo, before, fade, has_ended: false };
        playhead.position = playhead.on_grid(playing).unwrap_or(position);
        playhead.goal = playhead.position;

        let frame = playhead.frame();
        if frame > 0 || backwards {
            let near = (EDGE * sample.sample_rate) as i64;
            if !backwards
                && sharpness(sample, frame - 1..frame + near) > ATTACK * sharpness(sample, frame - near..frame)
            {
                let last = |channel: &[f32]| channel.get(frame as usize - 1).copied().unwrap_or(0.0);
                playhead.before = Before::Offset([last(&sample.frames), last(&sample.side)]);
            }
            let frames = playing.edge().min((region.end - region.start) / 4);
            playhead.fade = Glide::line(0.0, 1.0, playing.now() - 1, frames);
        }
        Some(playhead)
    }

    /// The frame of the sample that the goal is on.
    fn frame(&self) -> i64 {
        self.region.repeat.map_or(self.goal >> 32, |repeat| repeat.wrap(self.goal >> 32))
    }

    /// Where a continuous fitted sample would be if it had played from the top of the song.
    fn on_grid(&self, playing: &Playing) -> Option<Place> {
        let (fit, repeat) = self.request.fit.zip(self.region.repeat).filter(|_| playing.life == Life::Continuous)?;
        let speed = f64::from(playing.speed.at(playing.now()));
        let laps = self.tempo.beats_at(playing.now()) / fit.beats
            * if fit.keeps_pitch { 1.0 } else { speed.abs() * playing.tuning };
        let travelled = laps * playing.sample.frames.len() as f64;
        let frame =
            if speed < 0.0 { (self.region.end - 1) as f64 - travelled } else { self.region.start as f64 + travelled };
        let has_lead_in = (self.region.start as f64..self.region.end as f64).contains(&frame);
        let within = repeat.start as f64 + (frame - repeat.start as f64).rem_euclid(repeat.frames() as f64);
        // Rounding in the song's position must not cost the plain copy that a whole frame allows.
        Some(place((if has_lead_in { frame } else { within } * 1024.0).round() / 1024.0))
    }

    fn jump(&mut self, to: Place, from: Option<Loop>, now: Frame, frames: Frame) {
        self.before = Before::Elsewhere(self.position, from);
        self.fade = Glide::line(0.0, 1.0, now - 1, frames);
        self.position = to;
    }

    /// A continuous voice takes a new region where it is, if that is inside, and otherwise from its start.
    pub fn follow_request(&mut self, playing: &Playing) {
        let Some(new) = Self::new(playing) else { return self.has_ended = true };
        let (old, frame) = (self.region.repeat, self.frame());
        let stays = playing.request.fit.is_none() && (new.region.start..new.region.end).contains(&frame);
        let to = if stays { frame * FRAME + (self.goal & (FRAME - 1)) } else { new.position };
        (self.request, self.region, self.goal) = (new.request, new.region, to);
        self.jump(to, old, playing.now(), playing.edge());
    }

    fn begin_chunk(&mut self, playing: &Playing) {
        let has_jumped = self.tempo.follow(playing.chunk, playing.beats, playing.beats_per_frame);
        if has_jumped && let Some(to) = self.on_grid(playing) {
            self.jump(to, self.region.repeat, playing.chunk, playing.edge());
            self.goal = to;
        }
        if let Some(repeat) = self.region.repeat.filter(|repeat| ((self.goal >> 32) - repeat.start).abs() > FAR)
            && self.fade.rests_at(1.0, playing.chunk)
        {
            let laps = self.goal.signum() * (FAR / 2 / repeat.frames()).max(1) * repeat.frames() * FRAME;
            (self.position, self.goal) = (self.position - laps, self.goal - laps);
        }
        if let Some(pace) = self.pace(playing) {
            let step = self.frames_per_frame(playing) * f64::from(playing.speed.at(playing.chunk));
            let step = place(step.clamp(-FASTEST, FASTEST));
            let is_crossfading = !self.fade.rests_at(1.0, playing.chunk);
            let motion = Motion {
                playhead: self.position,
                step,
                goal: self.goal,
                pace,
                is_crossfading,
                sample_rate: playing.sample_rate,
            };
            let tape = Tape { sample: playing.sample, repeat: self.region.repeat };
            if let Some(splice) = stretch::splice(&tape, &self.region, &motion) {
                self.jump(splice.to, self.region.repeat, playing.chunk, splice.frames);
            }
        }
    }

    /// Frames of the sample in a frame of output, if it is to last as long as `fit` says.
    fn fitted(&self, fit: Fit, sample: &Sample) -> f64 {
        (sample.frames.len() as f64 * self.tempo.pace / fit.beats).min(FASTEST)
    }

    /// How far the playhead moves at a speed of 1.
    fn frames_per_frame(&self, playing: &Playing) -> f64 {
        playing.tuning
            * match self.request.fit {
                Some(fit) if !fit.keeps_pitch => self.fitted(fit, playing.sample),
                _ => f64::from(playing.sample.sample_rate) / f64::from(playing.sample_rate),
            }
    }

    /// How far the goal moves in a frame, if the sample is stretched.
    fn pace(&self, playing: &Playing) -> Option<Place> {
        let fit = self.request.fit.filter(|fit| fit.keeps_pitch)?;
        Some(rounded(self.fitted(fit, playing.sample).copysign(playing.speed.target().into())))
    }

    /// Writes the span of the mid, or of the mid and the side.
    #[inline(always)]
    pub fn render<S: Simd, const CHANNELS: usize>(
        &mut self,
        simd: S,
        playing: &Playing,
        mut out: [&mut Chunk; CHANNELS],
    ) {
        let Playing { sample, speed, chunk, .. } = *playing;
        let span = playing.span.clone();
        if span.start == 0 {
            self.begin_chunk(playing);
        }
        if playing.life == Life::Continuous && playing.request != self.request {
            self.follow_request(playing);
        }
        let scale = self.frames_per_frame(playing);
        let step_of = |speed: f32| rounded((scale * f64::from(speed)).clamp(-FASTEST, FASTEST));
        let steady = speed.at_rest(chunk).map(step_of);
        let step_at = |offset: usize| steady.unwrap_or_else(|| step_of(speed.at(chunk + offset as Frame)));
        // From the whole chunk, so that the kernel does not depend on how that is split into spans.
        let fastest = step_at(0).abs().max(step_at(CHUNK).abs()).max(step_of(speed.target()).abs());
        let kernel = playing.resampler.kernel(fastest);

        let mut travel = [0; CHUNK + 1];
        match steady {
            Some(step) => travel.iter_mut().zip(0..).for_each(|(travel, frames)| *travel = frames * step),
            None => span.clone().enumerate().for_each(|(at, offset)| travel[at + 1] = travel[at] + step_at(offset)),
        }
        let is_crossfading = !self.fade.rests_at(1.0, playing.now());
        let mut before = None;
        let elsewhere = match &mut self.before {
            Before::Elsewhere(position, repeat) if is_crossfading => {
                Some((position, *repeat, before.insert([SILENCE; CHANNELS]).each_mut()))
            }
            _ => None,
        };
        let own = (&mut self.position, self.region.repeat, out.each_mut().map(|out| &mut **out));
        for (position, repeat, out) in std::iter::once(own).chain(elsewhere) {
            let (tape, out) = (Tape { sample, repeat }, out.map(|out| &mut out[span.clone()]));
            if steady == Some(FRAME) && *position % FRAME == 0 {
                tape.copy(*position, out);
            } else {
                let positions: [Place; CHUNK] = std::array::from_fn(|at| *position + travel[at]);
                tape.read(simd, kernel, &positions[..span.len()], fastest, out);
            }
            *position += travel[span.len()];
        }
        if is_crossfading {
            self.fade_in(playing, before.as_ref(), &mut out);
        }

        let pace = self.pace(playing);
        let goal = self.goal;
        let goal_at = |at: usize| goal + pace.map_or(travel[at], |pace| pace * at as Place);
        self.goal = goal_at(span.len());
        let reach = pace.map_or(fastest, Place::abs);
        let (start, end) = (self.region.start * FRAME, self.region.end * FRAME);
        let edge = (reach * playing.edge()).min((end - start) / 8).max(1);
        let is_clear = match steady {
            Some(step) if step.abs() < HALTING => false,
            Some(_) if self.region.repeat.is_some() => true,
            Some(step) => (if step > 0 { end - self.goal } else { self.goal + FRAME - start }) >= edge,
            None => false,
        };
        if is_clear {
            return;
        }
        for (at, offset) in span.enumerate() {
            let step = step_at(offset);
            let mut gain = step.abs().min(HALTING) as f32 / HALTING as f32;
            if self.region.repeat.is_none() {
                let left = if step < 0 { goal_at(at) + FRAME - start } else { end - goal_at(at) };
                self.has_ended |= left <= 0 || steady == Some(0);
                gain *= if self.has_ended { 0.0 } else { smoothstep(left.min(edge) as f32 / edge as f32, 1.0) };
            }
            out.iter_mut().for_each(|out| out[offset] *= gain);
        }
    }

    fn fade_in<const CHANNELS: usize>(
        &self,
        playing: &Playing,
        elsewhere: Option<&[Chunk; CHANNELS]>,
        out: &mut [&mut Chunk; CHANNELS],
    ) {
        for (channel, out) in out.iter_mut().enumerate() {
            for offset in playing.span.clone() {
                let before = match (self.before, elsewhere) {
                    (Before::Offset(values), _) => out[offset] - values[channel],
                    (_, Some(elsewhere)) => elsewhere[channel][offset],
                    _ => 0.0,
                };
                out[offset] +=
                    (before - out[offset]) * smoothstep(1.0 - self.fade.at(playing.chunk + offset as Frame), 1.0);
            }
        }
    }
}

/// To the nearest step, so that a sample which fits the tempo as it is has a step of exactly one frame.
fn rounded(frames: f64) -> Place {
    (frames * FRAME as f64).round() as Place
}
