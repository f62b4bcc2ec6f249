//! Plays a drum of the kit, a sample or a take.

mod playhead;
mod region;
mod short;
mod stretch;
mod tape;
mod tempo;

use std::sync::Arc;

use fearless_simd::dispatch;
use playhead::{EDGE, Playhead, Playing};
use region::{Fit, Life, Request, is_seamless};
use short::ShortReader;
pub use short::step_through;

use super::synth::{Cue, Ending, Play, Shared, Synth};
use crate::chunk::Chunk;
use crate::dsp::resampler::Resampler;
use crate::dsp::sinc::Sincs;
use crate::dsp::{Frame, Glide, QUIET, flush, smoothstep};
use crate::random::Random;
use crate::render::voice::kit::Kit;
use crate::render::voice::sampling::ChokeGroup;
use crate::samples::{Interpolation, Sample, Take};
use crate::sound::{Param, Source};
use crate::state::state;

/// Files are played at this level, which leaves room for one at full scale.
pub const TRIM: f32 = 0.5;
/// Seconds in which a choked note fades.
const CHOKE: f32 = 0.005;
/// The MIDI note at which a sample with no root plays as recorded.
const ROOT: f32 = 60.0;

#[derive(Clone)]
pub struct Library {
    kit: Arc<Kit>,
    pub sincs: Sincs,
    resampler: Resampler,
}

state!(Library { kit: shared, sincs: fixed, resampler: fixed });

impl Shared for Library {
    fn new(sample_rate: f32) -> Self {
        Self { kit: Kit::shared(sample_rate), sincs: Sincs::shared(), resampler: Resampler::shared() }
    }
}

impl Library {
    #[inline]
    pub fn find<'a>(&'a self, source: Source, samples: &'a [Arc<Sample>]) -> Option<&'a Sample> {
        let sample = match source {
            Source::Kit(index) => self.kit.get(index),
            Source::Sample(index) => samples.get(index).map(|sample| &**sample),
            Source::Synth(_) | Source::Silence => None,
        };
        sample.filter(|sample| !sample.frames.is_empty() && sample.sample_rate > 0.0)
    }
}

#[derive(Clone, Copy, Default)]
#[expect(clippy::large_enum_variant, reason = "a box would be allocated on the audio thread")]
enum Reader {
    /// The sample is first seen when the note is rendered.
    #[default]
    Unstarted,
    Short(ShortReader),
    Long(Playhead),
    Ended,
}

#[derive(Clone)]
pub struct Sampler {
    source: Source,
    life: Life,
    request: Request,
    speed: Glide,
    /// Whether it was given a pitch, and the root note that it was given.
    is_pitched: bool,
    root: Option<f32>,
    born: Frame,
    group: Option<ChokeGroup>,
    /// It falls from 1 to 0 once the note is choked.
    choke: Option<Glide>,
    reader: Reader,
    /// The length and the version of the recording that the reader was made for.
    seen: (usize, u32),
    /// The last mid and side, which are eased down if the recording is taken away.
    last: [f32; 2],
}

state!(Sampler {
    source: value(Source::Silence),
    life: value,
    request: value,
    speed: value,
    is_pitched: value,
    root: value,
    born: value,
    group: value,
    choke: value,
    reader: value,
    seen: value,
    last: value,
});

impl Synth for Sampler {
    type Shared = Library;
    const ENDING: Ending = Ending::ByItself;

    fn new(_: f32) -> Self {
        Self {
            source: Source::Silence,
            life: Life::default(),
            request: Request::default(),
            speed: Glide::default(),
            is_pitched: false,
            root: None,
            born: 0,
            group: None,
            choke: None,
            reader: Reader::Unstarted,
            seen: (0, 0),
            last: [0.0; 2],
        }
    }

    fn start(&mut self, cue: &Cue, sustained: bool, _: Random) {
        let sound = cue.sound;
        let is_shaped = sound.has(Param::Attack) && sound.get(Param::Attack) >= 0.0;
        self.source = sound.source;
        self.life = match sustained {
            true => Life::Continuous,
            false if sound.is_keyed || sound.gate.is_some() || is_shaped => Life::Held,
            false => Life::OneShot,
        };
        self.take_settings(cue);
        self.born = cue.now;
        // Nothing else would end a hit that loops.
        let endless = (self.life == Life::OneShot && sound.has(Param::LoopStart)).then_some(ChokeGroup::Voice);
        self.group = ChokeGroup::of(sound).or(endless).filter(|_| !sustained);
    }

    fn change(&mut self, cue: &Cue) {
        if self.life == Life::Continuous {
            self.take_settings(cue);
        }
        cue.steer(&mut self.speed, if self.request.is_reversed() { -cue.speed() } else { cue.speed() });
    }

    fn render(&mut self, library: &mut Library, play: &Play, out: &mut Chunk) {
        self.play(library, play, [out]);
    }

    fn render_stereo(&mut self, library: &mut Library, play: &Play, mid: &mut Chunk, side: &mut Chunk) -> bool {
        let is_stereo = library.find(self.source, play.context.samples).is_some_and(Sample::is_stereo);
        if is_stereo {
            self.play(library, play, [mid, side])
        } else {
            self.play(library, play, [mid])
        }
        is_stereo
    }

    fn is_over(&self) -> bool {
        matches!(self.reader, Reader::Ended) && self.last.iter().all(|last| last.abs() < QUIET)
    }
}

impl Sampler {
    fn take_settings(&mut self, cue: &Cue) {
        self.request = Request::of(cue.sound);
        self.is_pitched = cue.sound.is_pitched();
        self.root = cue.sound.has(Param::Root).then(|| cue.sound.get(Param::Root));
    }

    /// Writes the mid, or the mid and the side of a stereo sample.
    fn play<const CHANNELS: usize>(&mut self, library: &Library, play: &Play, mut out: [&mut Chunk; CHANNELS]) {
        let take = play.context.sampling.take(self.source);
        let sample = take.map(|take| &take.sample).or_else(|| library.find(self.source, play.context.samples));
        let playing = sample.map(|sample| self.playing(sample, take, library, play));
        match &playing {
            Some(playing) => self.prepare(playing, take),
            // A chase has no takes, and must not end the voices that wait for them.
            None if self.life == Life::Continuous && matches!(self.source, Source::Sample(Take::FIRST..)) => {
                self.reader = Reader::Unstarted
            }
            None => self.reader = Reader::Ended,
        }
        let has_ended = match (&mut self.reader, &playing) {
            (Reader::Short(reader), Some(Playing { sample, .. })) => {
                dispatch!(play.level, simd => reader.render(simd, sample, library.sincs, self.speed, play, &mut *out[0]));
                reader.has_ended
            }
            (Reader::Long(playhead), Some(playing)) => {
                dispatch!(play.level, simd => playhead.render(simd, playing, out.each_mut().map(|out| &mut **out)));
                playhead.has_ended
            }
            _ => return self.ease_down(play, out),
        };
        if take.is_some() {
            out[0][play.span.clone()].iter_mut().for_each(|frame| *frame /= TRIM);
        }
        let is_choked = self.apply_choke(play, &mut out);
        self.last[CHANNELS..].fill(0.0);
        self.last.iter_mut().zip(out).for_each(|(last, out)| *last = out[play.span.end - 1]);
        if has_ended || is_choked {
            self.reader = Reader::Ended;
        }
    }

    fn playing<'a>(&self, sample: &'a Sample, take: Option<&Take>, library: &Library, play: &Play) -> Playing<'a> {
        // Whatever a host says of its tempo, a sample must not run away.
        let (beats, beats_per_frame) = (play.context.beats, play.context.beats_per_frame);
        let mut request = self.request;
        request.fit = request.fit.or(take.map(|take| Fit { beats: take.beats, keeps_pitch: false }));
        let root = self.root.or(sample.root).filter(|_| self.is_pitched);
        Playing {
            sample,
            resampler: library.resampler,
            request,
            life: self.life,
            speed: self.speed,
            tuning: root.map_or(1.0, |root| (f64::from(ROOT - root) / 12.0).exp2()),
            chunk: play.start,
            beats: if beats.is_finite() { beats } else { 0.0 },
            beats_per_frame: if (0.0..1.0).contains(&beats_per_frame) { beats_per_frame } else { 0.0 },
            span: play.span.clone(),
            sample_rate: play.sample_rate,
        }
    }

    /// Makes a reader that suits the recording as it is now.
    fn prepare(&mut self, playing: &Playing, take: Option<&Take>) {
        let sample = playing.sample;
        let now = (sample.frames.len(), take.map_or(0, |take| take.version));
        let seen = std::mem::replace(&mut self.seen, now);
        let is_continuous = self.life == Life::Continuous;
        let is_plain = sample.interpolation == Interpolation::Short
            && playing.request == Request::default()
            && playing.tuning == 1.0;
        match &mut self.reader {
            // A take that is still to be recorded is waited for.
            Reader::Unstarted if sample.frames.is_empty() && is_continuous => {}
            Reader::Unstarted
                if is_plain && !(is_continuous && matches!(self.source, Source::Sample(_)) && is_seamless(sample)) =>
            {
                let backwards = self.speed.at(playing.now()) < 0.0;
                self.reader = Reader::Short(ShortReader::new(sample, is_continuous, backwards));
            }
            Reader::Unstarted => self.reader = Playhead::new(playing).map_or(Reader::Ended, Reader::Long),
            Reader::Long(playhead) if seen != now && is_continuous && take.is_some() => {
                playhead.follow_request(playing)
            }
            // A continuous voice starts afresh on its next tick.
            Reader::Short(_) if !is_plain => self.reader = Reader::Ended,
            _ if seen.0 != now.0 => self.reader = Reader::Ended,
            _ => {}
        }
    }

    /// Says whether the note has faded out.
    fn apply_choke<const CHANNELS: usize>(&mut self, play: &Play, out: &mut [&mut Chunk; CHANNELS]) -> bool {
        let Some(group) = self.group else { return false };
        self.choke = self.choke.or_else(|| {
            let later = (self.born + 1 - play.start).clamp(play.span.start as Frame, play.span.end as Frame) as usize;
            let offset = play.context.sampling.first_choke(group, play.copy, later..play.span.end)?;
            Some(Glide::line(1.0, 0.0, play.time(offset), (CHOKE * play.sample_rate) as Frame))
        });
        let Some(choke) = self.choke else { return false };
        for offset in play.span.clone() {
            let gain = smoothstep(choke.at(play.time(offset)).min(1.0), 1.0);
            out.iter_mut().for_each(|out| out[offset] *= gain);
        }
        choke.rests_at(0.0, play.time(play.span.end - 1))
    }

    fn ease_down<const CHANNELS: usize>(&mut self, play: &Play, out: [&mut Chunk; CHANNELS]) {
        for (last, out) in self.last.iter_mut().zip(out) {
            for out in &mut out[play.span.clone()] {
                *last = flush(*last * (1.0 - 1.0 / (EDGE * play.sample_rate)));
                *out = *last;
            }
        }
        self.last[CHANNELS..].fill(0.0);
    }
}
