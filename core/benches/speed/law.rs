//! The air by itself beside oddio.

use std::f64::consts::TAU;
use std::hint::black_box;
use std::sync::Arc;

use oddio::{Signal, SpatialOptions, SpatialScene};
use wavefolk_core::acoustics::{Conditions, Headphones, Setup, Space, UsualTravel, Waypoint};
use wavefolk_core::chunk::{CHUNK, Chunk, SILENCE};
use wavefolk_core::hrtf::{self, Head, Hrtf};
use wavefolk_core::point::{Point, Point3};
use wavefolk_core::scene::{LawSettings, Layout, Quality};
use wavefolk_core::units::{Frames, Metres};

use crate::measure::{BLOCK, Outcome, RATE, quantile, row, seconds, side_by_side};

const SOURCES: usize = 256;
/// Frames between two updates of the motion, and in one timing.
const TICK: usize = 6 * BLOCK;
const FRAMES: usize = 64 * TICK;
/// Metres.
const FURTHEST: f64 = 18.0;
/// From Debian's `libmysofa1`.
const KEMAR: &str = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";

/// A source's position and velocity: ellipses twice as long as wide, out to between 2 and 18 m, at up to 30 m/s.
fn motion(source: usize, frame: usize) -> (Point, Point) {
    let (radius, speed) = (2.0 + (source % 17) as f64, 2.0 + (source % 29) as f64);
    let (sin, cos) = (source as f64 + speed / radius * frame as f64 / RATE).sin_cos();
    (Point::new(cos, 0.5 * sin) * radius, Point::new(-sin, 0.5 * cos) * speed)
}

/// What every source plays. Both sides only copy it, so that neither is timed on an oscillator.
struct Tone(Chunk);

impl Tone {
    fn new() -> Self {
        Self(std::array::from_fn(|frame| (TAU * frame as f64 / CHUNK as f64).sin() as f32))
    }
}

impl Signal for Tone {
    type Frame = f32;

    fn sample(&mut self, _: f32, out: &mut [f32]) {
        out.chunks_mut(CHUNK).for_each(|out| out.copy_from_slice(&self.0[..out.len()]));
    }
}

/// The work of one timing, given what plays the tick's worth of audio that starts on a frame.
fn work(mut play: impl FnMut(usize)) -> impl FnMut() {
    let mut ticks = (0..).step_by(TICK);
    move || ticks.by_ref().take(FRAMES / TICK).for_each(&mut play)
}

fn ours(law: LawSettings) -> impl FnMut() {
    heard_as(law, Layout::Stereo, false, None)
}

/// `standard` gives the ears and the air of format 2.
fn heard_as(law: LawSettings, layout: Layout, standard: bool, head: Option<Arc<Head>>) -> impl FnMut() {
    let mut space = Space::new(&Setup {
        sample_rate: RATE,
        law,
        layout,
        spacing: if standard { 0.0 } else { 0.224 },
        headphones: head.map(|head| Headphones { head, filtered: (0..SOURCES).collect() }),
        locators: Vec::new(),
        crowd: None,
        standard_air: standard,
        cell: 1.0,
        sources: SOURCES,
        hearers: Vec::new(),
        links: Vec::new(),
        stems: 0,
        height: false,
        facing: Vec::new(),
        taps_on_demand: false,
        walls: Vec::new(),
        surfaces: Default::default(),
        reach: FURTHEST,
        usual_travel: Some(UsualTravel { home: Point3::ZERO, reach: FURTHEST, is_open: false }),
    });
    let (chunks, mut ears) = (vec![Tone::new().0; SOURCES], vec![SILENCE; layout.channels()]);
    work(move |start| {
        let step = |position| Waypoint::new(Frames(start as f64), Metres(position), Frames(TICK as f64), false);
        (0..SOURCES).for_each(|source| space.place(source, step(motion(source, start).0)));
        for frame in (start..start + TICK).step_by(CHUNK) {
            space.begin(frame as u64, &Conditions::default());
            space.emit(0, 0..CHUNK, &chunks, &[true; SOURCES]);
            assert!(space.listen(0..SOURCES, 0..CHUNK, black_box(&mut ears[..])));
            space.end();
        }
    })
}

fn oddio() -> impl FnMut() {
    let ((mut control, mut scene), mut ears) = (SpatialScene::new(), [[0.0; 2]; BLOCK]);
    let space = |point: Point| [point.x as f32, 0.0, point.y as f32];
    let mut sources = Vec::from_iter((0..SOURCES).map(|source| {
        let options = SpatialOptions { position: space(motion(source, 0).0).into(), ..SpatialOptions::default() };
        control.play_buffered(Tone::new(), options, FURTHEST as f32 + 1.0, RATE as u32, 0.01)
    }));
    work(move |start| {
        for (index, source) in sources.iter_mut().enumerate() {
            let (position, velocity) = motion(index, start);
            source.set_motion(space(position).into(), space(velocity).into(), false);
        }
        (0..TICK / BLOCK).for_each(|_| oddio::run(&mut scene, RATE as u32, black_box(&mut ears)));
    })
}

pub fn paths() -> Outcome {
    let air = LawSettings::default();
    let [mut clear, mut absorbing, mut high] =
        [LawSettings { absorption: 0.0, ..air }, air, LawSettings { quality: Quality::High, ..air }].map(ours);
    let [clear, peer, absorbing, high] = side_by_side([&mut clear, &mut oddio(), &mut absorbing, &mut high])
        .map(|seconds| seconds * 1e9 / (2 * SOURCES * FRAMES) as f64);
    row(
        "256 moving sources into two ears, the law alone, per path and sample",
        format!("{clear:.2} ns, {:.1} times as fast", peer / clear),
        format!("oddio 0.7 `play_buffered`: {peer:.2} ns"),
        "2.5 times",
    );
    row("The same with absorption", format!("{absorbing:.2} ns"), "", "");
    row("The same with absorption, at `high` quality", format!("{high:.2} ns"), "", "");

    let kemar = hrtf::load(KEMAR.as_ref()).map(|(hrtf, _)| Some(hrtf.head(RATE)));
    for (work, layout, head) in [
        ("The same sources in the air of format 2, per source and sample: stereo", Layout::Stereo, Ok(None)),
        ("Third-order AmbiX", Layout::Ambisonic3, Ok(None)),
        ("Binaural, with the built-in ears", Layout::Binaural, Ok(Some(Hrtf::built_in(RATE)))),
        ("Binaural, with KEMAR's responses of 11.6 ms", Layout::Binaural, kemar),
    ] {
        let time = |head| {
            let mut work = heard_as(air, layout, true, head);
            quantile(&mut [(); 5].map(|()| seconds(&mut work)), 0.5) * 1e9 / (SOURCES * FRAMES) as f64
        };
        row(work, head.map_or_else(|why| format!("not run: {why}"), |head| format!("{:.1} ns", time(head))), "", "");
    }
    Ok(())
}
