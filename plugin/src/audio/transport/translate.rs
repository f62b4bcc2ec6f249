//! The framework's transport in the engine's terms, without the values that no host can mean.

use nice_plug::prelude::{self as framework, PluginApi};
use wavefolk_core::clock::Transport;

pub fn translate(api: PluginApi, host: &framework::Transport) -> Transport {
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
        ..Transport::default()
    }
}
