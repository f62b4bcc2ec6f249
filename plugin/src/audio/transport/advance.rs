//! Counting on from a position.

use wavefolk_core::clock::Transport;

/// The transport so many seconds on.
pub fn later(transport: Transport, seconds: f64) -> Transport {
    let seconds = if transport.playing { seconds } else { 0.0 };
    Transport {
        beats: transport.beats.map(|beats| beats + seconds * transport.tempo.unwrap_or_default() / 60.0),
        seconds: transport.seconds.map(|start| start + seconds),
        ..transport
    }
}
