//! The host's input as a voice: its mix, one of its channels, or a pair in stereo.

use super::live::admit;
use super::synth::{Cue, Play, Synth};
use crate::chunk::{Chunk, SILENCE};
use crate::dsp::{Glide, frames};
use crate::random::Random;
use crate::render::voice::context::FADE;
use crate::sound::{Param, Sound};
use crate::state::state;

/// Anything fainter is silence, so that no filter is fed denormal numbers.
const FAINTEST: f32 = 1e-12;

/// What a voice plays of the input.
#[derive(Clone, Copy, Default, PartialEq)]
struct Selection {
    /// From 1. With 0 it plays the main input and the sidechain together.
    channel: usize,
    is_stereo: bool,
}

impl Selection {
    fn of(sound: &Sound) -> Self {
        let channel = if sound.has(Param::InputChannel) { sound.get(Param::InputChannel) as usize } else { 0 };
        Self { channel, is_stereo: sound.is_stereo_input() }
    }

    /// Half the sum and half the difference of left and right.
    fn read(self, play: &Play) -> [Chunk; 2] {
        let channel = |number: usize| play.context.input.get(number).unwrap_or(&SILENCE);
        let lefts: &[usize] = match self.channel {
            _ if !self.is_stereo => return [*channel(self.channel), SILENCE],
            0 => &[1, 3],
            1 | 2 => &[1],
            _ => &[3],
        };
        let [mut mid, mut side] = [SILENCE; 2];
        for &left in lefts {
            let (left, right) = (channel(left), channel(left + 1));
            for frame in play.span.clone() {
                mid[frame] += 0.5 * (left[frame] + right[frame]);
                side[frame] += 0.5 * (left[frame] - right[frame]);
            }
        }
        [mid, side]
    }
}

#[derive(Clone)]
pub struct Input {
    selection: Selection,
    /// What it played before, and the share of that which is left, so that a change of channel does not click.
    earlier: Selection,
    fade: Glide,
}

state!(Input { selection: value, earlier: value, fade: value });

impl Input {
    fn read(&self, play: &Play) -> [Chunk; 2] {
        let mut sound = self.selection.read(play);
        if self.fade.at_rest(play.time(play.span.start)).is_none() {
            for (now, earlier) in sound.iter_mut().zip(self.earlier.read(play)) {
                for frame in play.span.clone() {
                    now[frame] += self.fade.at(play.time(frame)) * (earlier[frame] - now[frame]);
                }
            }
        }
        sound
    }
}

impl Synth for Input {
    type Shared = ();

    fn new(_: f32) -> Self {
        Self { selection: Selection::default(), earlier: Selection::default(), fade: Glide::default() }
    }

    fn start(&mut self, cue: &Cue, _: bool, _: Random) {
        self.selection = Selection::of(cue.sound);
    }

    fn change(&mut self, cue: &Cue) {
        let selection = Selection::of(cue.sound);
        if selection != self.selection {
            self.earlier = std::mem::replace(&mut self.selection, selection);
            self.fade = Glide::line(1.0, 0.0, cue.now, frames(FADE, cue.sample_rate));
        }
    }

    fn render(&mut self, (): &mut (), play: &Play, out: &mut Chunk) {
        admit(&self.read(play)[0], play, FAINTEST, out);
    }

    fn render_stereo(&mut self, (): &mut (), play: &Play, mid: &mut Chunk, side: &mut Chunk) -> bool {
        self.read(play).iter().zip([mid, side]).for_each(|(sound, out)| admit(sound, play, FAINTEST, out));
        self.selection.is_stereo || self.earlier.is_stereo
    }
}
