//! The effect's `Mix` and its bypass: how much of the track's own sound the scene replaces.

use wavefolk_core::dsp::{Frame, Glide, smoothstep};

/// How long a change takes. It ends exactly, so a bypassed track is soon the same as with no plugin, bit for bit.
const SECONDS: f64 = 0.02;

pub struct Blend {
    mix: Glide,
    /// 0 when bypassed.
    engaged: Glide,
    /// The frames since the last reset.
    now: Frame,
    fade: Frame,
}

impl Blend {
    pub fn new(sample_rate: f64) -> Self {
        Self { mix: Glide::default(), engaged: Glide::default(), now: 0, fade: (SECONDS * sample_rate) as Frame }
    }

    /// Makes the next block begin at its own settings, as the first block of a bounce must.
    pub fn reset(&mut self) {
        self.now = 0;
    }

    /// `output` holds the scene's sound. The `dry` channels go to the first of its own.
    pub fn apply(&mut self, mix: f32, is_bypassed: bool, dry: &[&[f32]], output: &mut [&mut [f32]]) {
        let fade = if self.now == 0 { 0 } else { self.fade };
        self.mix.to(mix, self.now, fade);
        self.engaged.to(f32::from(!is_bypassed), self.now, fade);
        for (index, channel) in output.iter_mut().enumerate() {
            let dry = dry.get(index).copied().unwrap_or_default();
            for (frame, sample) in channel.iter_mut().enumerate() {
                let share = self.share(self.now + frame as Frame);
                // An input that is not a number stays out of a track that is all wet.
                if share < 1.0 {
                    *sample = share * *sample + (1.0 - share) * dry.get(frame).unwrap_or(&0.0);
                }
            }
        }
        self.now += output.first().map_or(0, |channel| channel.len()) as Frame;
    }

    /// The bypass fades with no corner at either end. The mix moves in straight lines, which follow automation closely.
    fn share(&self, time: Frame) -> f32 {
        smoothstep(self.engaged.at(time), self.mix.at(time))
    }
}
