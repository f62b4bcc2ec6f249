//! A small host for the tests.

use assert_no_alloc::{assert_no_alloc, permit_alloc, violation_count};
use wavefolk_core::clock::Transport;
use wavefolk_core::engine::{
    Controls, Engine, EngineHandle, Event, EventKind, Midi, Printed, ProcessInput, Score, Setup, Stems, When,
};
use wavefolk_core::problem::Problem;
use wavefolk_core::scene::Scene;
use wavefolk_core::terrain::{Assets, Job};

pub const RATE: f64 = 48_000.0;
/// No travel time and one ear.
pub const FLAT: &str = "[law]\nkind = 'flat'\n[listener]\nlayout = 'mono'\n";

/// A scene from its head (keys and tables) and its agents. An agent's name may be followed by lines of keys.
pub fn scene(head: &str, agents: &[(&str, &str)]) -> String {
    let agents = agents.iter().map(|(name, code)| {
        let (name, keys) = name.split_once('\n').unwrap_or((name, ""));
        format!("[[agent]]\nname = '{name}'\n{keys}\ncode = '''\n{code}\n'''\n")
    });
    format!("format = 1\n{head}\n{}", agents.collect::<String>())
}

/// The same scene in format 2.
pub fn upgraded(text: &str) -> String {
    text.replacen("format = 1", "format = 2", 1)
}

pub fn score(text: &str) -> Score {
    compile(None, text, &mut Assets::default())
}

fn compile(earlier: Option<&Score>, text: &str, assets: &mut Assets) -> Score {
    let score = Scene::parse(text).and_then(|scene| Score::compile_after(earlier, scene, assets, &Job::default()));
    score.unwrap_or_else(|problems| panic!("{}\n{text}", problems[0]))
}

#[derive(Clone, Debug, PartialEq)]
pub enum What {
    Note { note: f64, gain: f64, length: Option<u64>, source: String },
    Print(Vec<f64>),
    Text(String),
    Midi(Midi),
    Error(Problem),
    Warning(Problem),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Logged {
    /// Since the rig was made.
    pub frame: usize,
    pub agent: String,
    pub copy: u32,
    pub what: What,
}

pub struct Rig {
    pub engine: Engine,
    pub handle: EngineHandle,
    pub controls: Controls,
    /// For the next block. It moves on as a host's would, and wraps at the end of its loop.
    pub transport: Transport,
    /// Whether the engine is told of the loop.
    pub tells_loop: bool,
    pub offline: bool,
    pub sample_rate: f64,
    pub block: usize,
    /// The sidechain, from the rig's first frame.
    pub input: Vec<f32>,
    /// To send, each at its frame since the rig was made.
    pub midi: Vec<(usize, Midi)>,
    /// A vector per channel. It stays empty unless `records`.
    pub audio: Vec<Vec<f32>>,
    /// The same for each channel of each stem, and how many of those the engine is given.
    pub stems: Vec<Vec<f32>>,
    pub connected: usize,
    pub records: bool,
    pub log: Vec<Logged>,
    pub frame: usize,
    /// Kept from run to run, as the plugin does.
    pub assets: Assets,
    score: Score,
}

impl Rig {
    pub fn new(text: &str) -> Self {
        Self::at_rate(text, RATE)
    }

    /// One agent, `a`, in a [`FLAT`] scene.
    pub fn solo(code: &str) -> Self {
        Self::new(&scene(FLAT, &[("a", code)]))
    }

    pub fn at_rate(text: &str, sample_rate: f64) -> Self {
        Self::with_stems(text, sample_rate, Stems::None)
    }

    pub fn with_stems(text: &str, sample_rate: f64, stems: Stems) -> Self {
        let mut assets = Assets::default();
        let score = compile(None, text, &mut assets);
        let setup = Setup { stems, ..score.setup(sample_rate) };
        let (engine, mut handle) = Engine::new(setup);
        handle.run(&score, When::Now).unwrap();
        let tempo = Some(score.scene().tempo);
        Self {
            engine,
            handle,
            // A test must not depend on how busy the computer is.
            controls: Controls { shedding: false, ..score.controls() },
            transport: Transport { playing: true, tempo, beats: Some(0.0), ..Transport::default() },
            tells_loop: true,
            offline: false,
            sample_rate,
            block: 512,
            input: Vec::new(),
            midi: Vec::new(),
            audio: vec![Vec::new(); setup.channels],
            stems: vec![Vec::new(); stems.count() * setup.channels],
            connected: stems.count() * setup.channels,
            records: true,
            log: Vec::new(),
            frame: 0,
            assets,
            score,
        }
    }

    pub fn run(&mut self, text: &str) -> &mut Self {
        self.score = compile(Some(&self.score), text, &mut self.assets);
        self.handle.run(&self.score, When::Now).unwrap();
        self
    }

    pub fn seek(&mut self, beats: f64) -> &mut Self {
        self.transport.beats = Some(beats);
        self
    }

    pub fn play(&mut self, seconds: f64) -> &mut Self {
        self.play_frames((seconds * self.sample_rate).round() as usize)
    }

    pub fn play_frames(&mut self, frames: usize) -> &mut Self {
        let end = self.frame + frames;
        while self.frame < end {
            self.process(self.block.min(end - self.frame));
        }
        self
    }

    /// Plays as a host would that leaves the chase time between its blocks.
    pub fn pace(&mut self, frames: usize) -> &mut Self {
        let end = self.frame + frames;
        while self.frame < end {
            self.process(self.block.min(end - self.frame));
            self.handle.wait_for_chase();
        }
        self
    }

    /// One block.
    pub fn process(&mut self, frames: usize) {
        let (start, log) = (self.frame, &mut self.log);
        let mut buffers = vec![vec![f32::NAN; frames]; self.audio.len()];
        let mut output: Vec<&mut [f32]> = buffers.iter_mut().map(Vec::as_mut_slice).collect();
        let mut stem_buffers = vec![vec![f32::NAN; frames]; self.connected];
        let mut stems: Vec<&mut [f32]> = stem_buffers.iter_mut().map(Vec::as_mut_slice).collect();
        let due = self.midi.iter().filter(|(frame, _)| (start..start + frames).contains(frame));
        let midi: Vec<_> = due.map(|(frame, midi)| ((frame - start) as u32, *midi)).collect();
        let transport = Transport { cycle: self.transport.cycle.filter(|_| self.tells_loop), ..self.transport };
        let input = [self.input.get(start..).unwrap_or(&[])];
        let block =
            ProcessInput { transport, controls: &self.controls, input: &input, midi: &midi, offline: self.offline };
        let violations = violation_count();
        assert_no_alloc(|| {
            self.engine.process_stems(block, &mut output, &mut stems, &mut |event| {
                permit_alloc(|| {
                    assert!((event.frame as usize) < frames, "an event outside its block: {event:?}");
                    log.push(logged(start, &event));
                });
            });
        });
        assert_eq!(violation_count(), violations, "the callback allocated or freed in the block at frame {start}");
        assert!(buffers.iter().flatten().all(|sample| sample.abs() <= 1.0), "bad output in the block at frame {start}");
        assert!(stem_buffers.iter().flatten().all(|sample| sample.is_finite()), "a bad stem at frame {start}");
        if self.records {
            self.audio.iter_mut().zip(buffers).for_each(|(channel, block)| channel.extend(block));
            self.stems.iter_mut().zip(stem_buffers).for_each(|(channel, block)| channel.extend(block));
        }
        self.frame += frames;
        if let Transport { playing: true, tempo: Some(tempo), beats: Some(beats), cycle, .. } = &mut self.transport {
            *beats += frames as f64 * *tempo / 60.0 / self.sample_rate;
            if let Some((start, end)) = cycle.filter(|(_, end)| *beats >= end - 1e-9) {
                *beats = (start + (*beats - end).max(0.0) % (end - start)).max(start);
            }
        }
    }

    fn of<'a>(&'a self, agent: &'a str) -> impl Iterator<Item = &'a Logged> {
        self.log.iter().filter(move |logged| logged.agent == agent)
    }

    /// The frame, note and gain of each note that an agent played.
    pub fn hits(&self, agent: &str) -> Vec<(usize, f64, f64)> {
        let hit = |logged: &Logged| match logged.what {
            What::Note { note, gain, .. } => Some((logged.frame, note, gain)),
            _ => None,
        };
        self.of(agent).filter_map(hit).collect()
    }

    pub fn frames(&self, agent: &str) -> Vec<usize> {
        self.hits(agent).iter().map(|hit| hit.0).collect()
    }

    pub fn notes(&self, agent: &str) -> Vec<f64> {
        self.hits(agent).iter().map(|hit| hit.1).collect()
    }

    /// The frame and the numbers of each print.
    pub fn prints(&self, agent: &str) -> Vec<(usize, Vec<f64>)> {
        let print = |logged: &Logged| match &logged.what {
            What::Print(values) => Some((logged.frame, values.clone())),
            _ => None,
        };
        self.of(agent).filter_map(print).collect()
    }

    /// The first number of each print.
    pub fn printed(&self, agent: &str) -> Vec<f64> {
        self.prints(agent).iter().map(|(_, values)| values[0]).collect()
    }

    /// The frame and the key of each MIDI note that went out.
    pub fn note_ons(&self) -> Vec<(usize, u8)> {
        let on = |logged: &Logged| match logged.what {
            What::Midi(Midi::NoteOn { note, .. }) => Some((logged.frame, note)),
            _ => None,
        };
        self.log.iter().filter_map(on).collect()
    }

    pub fn errors(&self) -> Vec<&Problem> {
        self.log
            .iter()
            .filter_map(|logged| if let What::Error(problem) = &logged.what { Some(problem) } else { None })
            .collect()
    }
}

fn logged(start: usize, event: &Event<'_>) -> Logged {
    let what = match event.kind {
        EventKind::Note { note, gain, length, source, .. } => What::Note { note, gain, length, source: source.into() },
        EventKind::Midi(midi) => What::Midi(midi),
        EventKind::Print(Printed::Number(number)) => What::Print(vec![number]),
        EventKind::Print(Printed::Ring(ring)) => What::Print(ring.to_vec()),
        EventKind::Print(Printed::Text(text)) => What::Text(text.to_owned()),
        EventKind::Error(failure) => What::Error(failure.problem()),
        EventKind::Warning(raised) => What::Warning(raised.problem()),
    };
    Logged { frame: start + event.frame as usize, agent: event.agent.to_owned(), copy: event.copy, what }
}

pub fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// The largest difference between two recordings, in dBFS.
pub fn difference(a: &[Vec<f32>], b: &[Vec<f32>]) -> f32 {
    assert_eq!((a.len(), a[0].len()), (b.len(), b[0].len()));
    let pairs = a.iter().flatten().zip(b.iter().flatten());
    20.0 * pairs.fold(0.0, |most: f32, (a, b)| most.max((a - b).abs())).log10()
}

/// The amplitude of one frequency, through a Hann window.
pub fn amplitude(samples: &[f32], hz: f64, sample_rate: f64) -> f64 {
    use std::f64::consts::TAU;
    let (re, im) = samples.iter().enumerate().fold((0.0, 0.0), |(re, im), (index, sample)| {
        let weighted = f64::from(*sample) * (1.0 - (TAU * index as f64 / samples.len() as f64).cos());
        let (sin, cos) = (TAU * hz * index as f64 / sample_rate).sin_cos();
        (re + weighted * cos, im + weighted * sin)
    });
    2.0 * f64::hypot(re, im) / samples.len() as f64
}

/// The largest second difference. A sine of amplitude a and ω radians per frame has a ω², so a click stands out.
pub fn roughness(samples: &[f32]) -> f32 {
    samples.windows(3).fold(0.0, |most, three| most.max((three[0] - 2.0 * three[1] + three[2]).abs()))
}

/// Checks that each frame is within `tolerance` of its exact time, and that there are as many of both.
#[track_caller]
pub fn assert_times(frames: &[usize], exact: impl IntoIterator<Item = f64>, tolerance: f64) {
    let exact: Vec<f64> = exact.into_iter().collect();
    for (index, (frame, exact)) in frames.iter().zip(&exact).enumerate() {
        assert!((*frame as f64 - exact).abs() <= tolerance, "number {index} is on frame {frame}, not {exact}");
    }
    assert_eq!(frames.len(), exact.len(), "how many there are");
}

#[track_caller]
pub fn assert_near(values: &[f64], expected: &[f64], tolerance: f64) {
    let near = values.len() == expected.len() && values.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(near, "{values:?} is not within {tolerance} of {expected:?}");
}

/// For property tests that try the same cases on every run.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
