mod adoption;
mod crowd;
mod geometry;
mod growth;
mod kernel;
mod lanes;
mod linked;
mod motion;
mod physics;
mod receivers;

use std::f64::consts::TAU;

use super::*;
use crate::chunk::{CHUNK, Chunk, SILENCE};
use crate::clock::frame_of;
use crate::point::Point;
use crate::scene::{LawKind, LawSettings, Layout, Quality};
use crate::state::{self, State};
use crate::terrain::Field;
use crate::units::{Frames, Metres};

const RATE: f64 = 48_000.0;
const C: f64 = 343.0;

/// Clear air and one ear.
fn setup(sources: usize) -> Setup {
    let law = LawSettings { absorption: 0.0, ..LawSettings::default() };
    Setup {
        sample_rate: RATE,
        law,
        layout: Layout::Mono,
        spacing: 0.224,
        headphones: None,
        standard_air: false,
        cell: 1.0,
        sources,
        hearers: Vec::new(),
        locators: Vec::new(),
        crowd: None,
        links: Vec::new(),
        stems: 0,
        height: false,
        facing: Vec::new(),
        taps_on_demand: false,
        walls: Vec::new(),
        surfaces: Surfaces::default(),
        reach: 120.0,
        usual_travel: None,
    }
}

/// A function of a source's number and of seconds.
type Script<T> = Box<dyn Fn(usize, f64) -> T>;

/// Drives a space as the engine does: all the ticks of a span come before any of its sound.
struct Rig {
    setup: Setup,
    space: Space,
    place: Script<Point>,
    jumps: Script<bool>,
    direct: Script<bool>,
    revives: Script<bool>,
    turn: Script<f32>,
    sound: Script<f64>,
    listener: Box<dyn Fn(f64) -> (Point, f64)>,
    sound_speed: f64,
    offset: Point,
    walls: Option<Field>,
    /// Frames between ticks, and the most in a span.
    period: f64,
    span: usize,
    frame: u64,
    next_tick: f64,
    /// What the first hearer has heard.
    heard: Vec<f32>,
}

impl Rig {
    fn new(
        setup: Setup,
        place: impl Fn(usize, f64) -> Point + 'static,
        sound: impl Fn(usize, f64) -> f64 + 'static,
    ) -> Self {
        Self {
            space: Space::new(&setup),
            place: Box::new(place),
            jumps: Box::new(|_, _| false),
            direct: Box::new(|_, _| false),
            revives: Box::new(|_, _| false),
            turn: Box::new(|_, _| 0.0),
            sound: Box::new(sound),
            listener: Box::new(|_| (Point::ZERO, 0.0)),
            sound_speed: 1.0,
            offset: Point::ZERO,
            walls: None,
            period: setup.sample_rate / 60.0,
            span: CHUNK,
            frame: 0,
            next_tick: 0.0,
            heard: Vec::new(),
            setup,
        }
    }

    /// Runs the ticks up to an offset in this chunk.
    fn tick_until(&mut self, offset: usize) {
        while frame_of(Frames(self.next_tick)) <= self.frame + offset as u64 {
            self.tick();
        }
    }

    fn tick(&mut self) {
        let (time, period) = (self.next_tick, self.period);
        let seconds = time / self.setup.sample_rate;
        for source in 0..self.setup.sources {
            self.space.turn(source, frame_of(Frames(time)), (self.turn)(source, seconds));
            if self.setup.links.iter().any(|link| link.source == source && link.leader != source) {
                continue;
            }
            let (position, jump) = ((self.place)(source, seconds), (self.jumps)(source, seconds));
            if (self.revives)(source, seconds) {
                self.space.revive(source);
            }
            self.space.set_direct(source, frame_of(Frames(time)), (self.direct)(source, seconds));
            self.space.place(source, waypoint(time, position, period, jump));
        }
        let (position, heading) = (self.listener)(seconds);
        self.space.place_listener(waypoint(time, position, period, false), heading);
        self.next_tick += period;
    }

    /// Renders whole chunks, and gives each ear's samples.
    fn run(&mut self, seconds: f64) -> Vec<Vec<f32>> {
        let (rate, sources) = (self.setup.sample_rate, self.setup.sources);
        let mut out = vec![Vec::new(); self.setup.layout.ears()];
        for _ in 0..(seconds * rate / CHUNK as f64).ceil() as usize {
            let chunk =
                |source| std::array::from_fn(|at| (self.sound)(source, (self.frame + at as u64) as f64 / rate) as f32);
            let chunks: Vec<Chunk> = (0..sources).map(chunk).collect();
            let (mut ears, mut start) = (vec![SILENCE; out.len()], 0);
            while start < CHUNK {
                if start == 0 {
                    self.tick_until(0);
                    let (sound_speed, offset, walls) = (self.sound_speed, Metres(self.offset), self.walls.as_ref());
                    self.space.begin(self.frame, &Conditions { sound_speed, offset, walls, reflecting: None });
                }
                let end = (start + self.span).min(CHUNK);
                self.tick_until(end - 1);
                self.space.emit(0, start..end, &chunks, &vec![true; sources]);
                self.space.listen(0..sources, start..end, &mut ears);
                start = end;
            }
            self.space.end();
            self.frame += CHUNK as u64;
            out.iter_mut().zip(ears).for_each(|(out, ear)| out.extend(ear));
            self.heard.extend(self.setup.hearers.first().and_then(|&it| self.space.mixture(it)).unwrap_or(&SILENCE));
        }
        out
    }

    fn mono(&mut self, seconds: f64) -> Vec<f32> {
        self.run(seconds).swap_remove(0)
    }

    /// Moves on to a new space that keeps every source, and gives back the old one.
    fn change(&mut self, change: impl FnOnce(&mut Setup)) -> Space {
        let kept: Vec<_> = (0..self.setup.sources as u32).map(Some).collect();
        change(&mut self.setup);
        let mut old = std::mem::replace(&mut self.space, Space::new(&self.setup));
        self.space.adopt_sources(&mut old, &kept);
        old
    }
}

fn waypoint(time: f64, position: Point, period: f64, jump: bool) -> Waypoint {
    Waypoint::new(Frames(time), Metres(position), Frames(period), jump)
}

fn still(x: f64, y: f64) -> impl Fn(usize, f64) -> Point {
    move |_, _| Point::new(x, y)
}

fn orbit(radius: f64, turns_per_second: f64) -> impl Fn(usize, f64) -> Point {
    move |source, time| Point::facing(360.0 * turns_per_second * time + 100.0 * source as f64) * radius
}

fn sine(hz: f64) -> impl Fn(usize, f64) -> f64 {
    move |_, time| (TAU * hz * time).sin()
}

/// One sample of 1 from the first source.
fn click(frame: usize) -> impl Fn(usize, f64) -> f64 {
    move |source, time| f64::from(source == 0 && (time * RATE).round() as usize == frame)
}

fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

fn peak(samples: &[f32]) -> f64 {
    samples.iter().map(|sample| f64::from(sample.abs())).max_by(f64::total_cmp).unwrap()
}

fn loudest(samples: &[f32]) -> usize {
    (0..samples.len()).max_by(|&a, &b| samples[a].abs().total_cmp(&samples[b].abs())).unwrap()
}

fn energy(samples: &[f32]) -> f64 {
    samples.iter().map(|&sample| f64::from(sample).powi(2)).sum()
}

/// The gain of an impulse response at a frequency.
fn response(samples: &[f32], hz: f64) -> f64 {
    let part = |(frame, &sample): (usize, &f32)| Point::facing(360.0 * hz * frame as f64 / RATE) * f64::from(sample);
    samples.iter().enumerate().map(part).fold(Point::ZERO, |sum, part| sum + part).length()
}

/// The largest step or kink in a low tone: its fourth difference, which leaves -100 dB of the tone itself at 400 Hz.
fn roughness(samples: &[f32]) -> f64 {
    peak(&samples.windows(5).map(|x| x[0] - 4.0 * x[1] + 6.0 * x[2] - 4.0 * x[3] + x[4]).collect::<Vec<_>>())
}

/// The delay in seconds of what arrives at a time, by bisection.
fn bisect(source: impl Fn(f64) -> Point, ear: Point, time: f64) -> f64 {
    let (mut low, mut high) = (0.0, 10.0);
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        *(if (source(time - middle) - ear).length() > C * middle { &mut low } else { &mut high }) = middle;
    }
    low
}

/// Seconds by which a body trails ticks at 60 Hz: two ticks, and two chunks.
fn lag(rate: f64) -> f64 {
    2.0 / 60.0 + 2.0 * CHUNK as f64 / rate
}
