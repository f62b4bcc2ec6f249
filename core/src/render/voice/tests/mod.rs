mod channels;
mod effects;
mod grain;
mod lanes;
mod lengths;
mod notes;
mod sampler;
mod state;
mod synths;

use super::{Bank, Context, NOMINAL};
use crate::chunk::{CHUNK, Chunk, SILENCE};
use crate::dsp::measure::{click, db, spans};
use crate::point::Point;
use crate::random::Random;
use crate::samples::Sample;
use crate::sound::{Param, Sound, Source, VoiceNeeds};
use crate::state::{State, without_allocating};
use crate::terrain::Field;

const RATE: f64 = 48_000.0;
const SECOND: usize = 48_000;
/// Frames between ticks, at 60 a second.
const TICK: usize = 800;

/// A synth or a drum.
fn named(name: &str) -> Sound {
    let mut sound = Sound::new(Source::synth(name).or(Source::drum(name)).unwrap());
    sound.position = Point::new(16.0, 16.0);
    sound
}

fn note(name: &str, hz: f64) -> Sound {
    let mut sound = named(name);
    sound.set_pitch(hz);
    sound
}

fn with(mut sound: Sound, params: &[(Param, f64)]) -> Sound {
    params.iter().for_each(|&(param, value)| sound.set(param, value));
    sound
}

fn shaped(sound: Sound, attack: f64, release: f64) -> Sound {
    with(sound, &[(Param::Attack, attack), (Param::Release, release)])
}

/// No more than these sounds need.
fn needs(sounds: &[Sound]) -> VoiceNeeds {
    use Param::{Bandpass, DelayLength, Drive, Highpass, Lowpass, SweepPeriod};
    let mut needs = VoiceNeeds::default();
    for sound in sounds {
        needs.add_source(sound.source);
        needs.chords |= sound.is_chord() || sound.gate.is_some();
        let effects = [Lowpass, Highpass, Bandpass, SweepPeriod, Drive, DelayLength, Param::Glide, Param::UnisonCount];
        effects.into_iter().filter(|&param| sound.has(param)).for_each(|param| needs.add_param(param));
    }
    needs
}

#[track_caller]
fn assert_no_click(signal: &[f32]) {
    let size = db(click(signal) / NOMINAL);
    assert!(size < -60.0, "a click of {size:.1} dB");
}

/// A bank and its surroundings.
struct Rig {
    bank: Bank,
    rate: f64,
    tempo: f64,
    field: Field,
    samples: Vec<std::sync::Arc<Sample>>,
    /// Both the sidechain and what each copy hears.
    input: Vec<f32>,
    /// Where chunks are split, if they are.
    splits: Option<Random>,
    frame: usize,
}

impl Rig {
    fn new(copies: usize, needs: &VoiceNeeds, rate: f64) -> Self {
        let hills = (0..32 * 32).map(|cell| ((cell % 32) as f32 * 0.4).sin() * ((cell / 32) as f32 * 0.3).cos());
        Self {
            bank: Bank::new(copies, needs, rate, Random::new(1)),
            rate,
            tempo: 120.0,
            field: Field::new(32, 32, hills.collect()),
            samples: Vec::new(),
            input: Vec::new(),
            splits: None,
            frame: 0,
        }
    }

    fn of(sounds: &[Sound]) -> Self {
        Self::new(1, &needs(sounds), RATE)
    }

    /// Renders each copy of each channel up to the end of a chunk. `events` gets the bank, the time and the offset for every frame.
    fn play_all(&mut self, frames: usize, mut events: impl FnMut(&mut Bank, usize, usize)) -> Vec<Vec<f32>> {
        let (copies, beats_per_frame) = (self.bank.copies(), self.tempo / 60.0 / self.rate);
        let planes = copies * self.bank.needs().channels();
        let mut outputs = vec![Vec::new(); planes];
        for _ in 0..frames.div_ceil(CHUNK) {
            let input: Chunk =
                std::array::from_fn(|offset| self.input.get(self.frame + offset).copied().unwrap_or(0.0));
            let context = Context {
                beats: self.frame as f64 * beats_per_frame,
                beats_per_frame,
                field: &self.field,
                samples: &self.samples,
                input: &[input],
                heard: &vec![input; copies],
                sampling: Default::default(),
                heaps: &[],
                touches: &crate::protocol::Touches::PLAIN,
                outlook: Default::default(),
                opening: false,
            };
            let (mut out, mut sounding) = (vec![SILENCE; planes], vec![false; planes]);
            for span in spans(self.splits.as_mut()) {
                span.clone().for_each(|offset| events(&mut self.bank, self.frame + offset, offset));
                sounding.fill(false);
                without_allocating(|| self.bank.render(span, &context, &mut out, &mut sounding));
            }
            outputs.iter_mut().zip(out).for_each(|(output, chunk)| output.extend(chunk));
            self.frame += CHUNK;
        }
        outputs
    }

    fn play(&mut self, frames: usize, events: impl FnMut(&mut Bank, usize, usize)) -> Vec<f32> {
        self.play_all(frames, events).remove(0)
    }

    fn listen(&mut self, frames: usize) -> Vec<f32> {
        self.play(frames, |_, _, _| {})
    }

    fn hit(&mut self, sound: &Sound, frames: usize) -> Vec<f32> {
        self.bank.hit(0, 0, sound);
        self.listen(frames)
    }

    fn sustain(&mut self, sound: &Sound, frames: usize) -> Vec<f32> {
        self.follow(frames, |_| *sound)
    }

    /// Sustains the sound for each tick's time.
    fn follow(&mut self, frames: usize, mut sound: impl FnMut(usize) -> Sound) -> Vec<f32> {
        self.play(frames, |bank, time, offset| {
            if time.is_multiple_of(TICK) {
                bank.sustain(0, offset, &sound(time), TICK);
            }
        })
    }
}

fn struck(sound: Sound, frames: usize) -> Vec<f32> {
    Rig::of(&[sound]).hit(&sound, frames)
}

/// One second, once it has settled.
fn steady(sound: Sound) -> Vec<f32> {
    Rig::of(&[sound]).sustain(&sound, SECOND + SECOND / 5).split_off(SECOND / 5)
}
