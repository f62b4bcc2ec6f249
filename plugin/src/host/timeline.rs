//! The host's transport in the engine's terms.
//!
//! The framework splits a CLAP block at each event, and adds a part's offset in the block to the position. That is
//! right after a parameter event. It is wrong after a transport event (a loop wrap or a tempo change within the block),
//! whose position already is that of the part. The framework does not say which it was, nor what the offset is. But the
//! parts of a block lie end to end in memory, and only the right reading fits the position that was due.

use nice_plug::prelude::{self as framework, PluginApi};
use wavefolk_core::clock::Transport;

use crate::studio::later;

#[derive(Default)]
pub struct Timeline {
    /// The most frames that a block has.
    longest: usize,
    /// The address just after the last part's output.
    end: usize,
    /// The frames of this block before the next part, and before its last transport event.
    offset: usize,
    skew: usize,
    /// Where the last part ended.
    due: Transport,
}

impl Timeline {
    pub fn new(longest: usize) -> Self {
        Self { longest, ..Self::default() }
    }

    /// `output` is a channel of the part that is about to be made.
    pub fn read(&mut self, api: PluginApi, host: &framework::Transport, output: &[f32]) -> Transport {
        let reported = translate(api, host);
        if api != PluginApi::Clap {
            return reported;
        }
        let (span, rate) = (output.as_ptr_range(), f64::from(host.sample_rate));
        if span.start.addr() != self.end || self.offset + output.len() > self.longest {
            (self.offset, self.skew) = (0, 0);
        }
        // The framework adds the offset to a stopped transport too.
        let reading = |skew: usize| Transport {
            playing: reported.playing,
            ..later(Transport { playing: true, ..reported }, -(skew as f64) / rate)
        };
        let misses = [self.skew, self.offset].map(|skew| (skew, self.miss(reading(skew), rate)));
        let best = misses.into_iter().filter(|(_, miss)| *miss < 1.0).min_by(|a, b| a.1.total_cmp(&b.1));
        self.skew = best.map_or(0, |(skew, _)| skew);
        let transport = reading(self.skew);
        self.due = later(transport, output.len() as f64 / rate);
        (self.end, self.offset) = (span.end.addr(), self.offset + output.len());
        transport
    }

    /// The frames between a reading and the nearest position that could follow the last part.
    fn miss(&self, reading: Transport, rate: f64) -> f64 {
        let (Some(beats), Some(tempo), Some(due)) = (reading.beats, reading.tempo, self.due.beats) else {
            return f64::INFINITY;
        };
        let wraps = reading.cycle.into_iter().flat_map(|(start, end)| [start, due - (end - start)]);
        wraps.fold((beats - due).abs(), |miss, expected| miss.min((beats - expected).abs())) * 60.0 / tempo * rate
    }
}

fn translate(api: PluginApi, host: &framework::Transport) -> Transport {
    let finite = |value: &f64| value.is_finite();
    let metre = host.time_sig_numerator.zip(host.time_sig_denominator).filter(|&(beats, unit)| beats > 0 && unit > 0);
    let bar_length = metre.map(|(beats, unit)| 4.0 * f64::from(beats) / f64::from(unit));
    // With no JACK timebase, the standalone's tempo is the framework's invention, and the scene's should apply.
    let has_tempo = api != PluginApi::Standalone || host.pos_beats.is_some();
    // VST3 has no way to leave the frame count out, so a host with no transport shows as one that says nothing else.
    let has_transport = host.playing || host.tempo.is_some() || host.pos_beats.is_some();
    let frames = host.pos_samples.filter(|_| has_transport);
    Transport {
        playing: host.playing,
        tempo: host.tempo.filter(|tempo| has_tempo && tempo.is_finite() && *tempo > 0.0),
        beats: host.pos_beats.filter(finite),
        seconds: host.pos_seconds.or(frames.map(|frame| frame as f64 / f64::from(host.sample_rate))).filter(finite),
        cycle: host.loop_range_beats.filter(|(start, end)| start < end && (end - start).is_finite()),
        bar: host.bar_start_pos_beats().filter(|start| has_tempo && start.is_finite()).zip(bar_length),
    }
}
