//! Opus (RFC 6716), for which Symphonia has the containers but no decoder.

use opus_rs::OpusDecoder;

use super::bytes::Endian;
use super::stream::unsupported;

pub const RATE: u32 = 48_000;
/// A packet holds 120 ms at most.
const MOST_FRAMES: usize = 5760;

pub struct Opus {
    decoder: Box<OpusDecoder>,
    channels: usize,
    gain: f32,
    interleaved: Vec<f32>,
}

impl Opus {
    /// `head` is the stream's `OpusHead` (RFC 7845), if it has one.
    pub fn new(channels: usize, head: &[u8]) -> Result<Self, String> {
        let decoder = OpusDecoder::new(RATE as i32, channels);
        let decoder = decoder.map_err(|_| unsupported(&format!("Opus with {channels} channels")))?;
        let decibels = Endian::Little.field(head, 16, 2).map_or(0.0, |gain| f32::from(gain as i16) / 256.0);
        let interleaved = vec![0.0; MOST_FRAMES * channels];
        Ok(Self { decoder: Box::new(decoder), channels, gain: 10f32.powf(decibels / 20.0), interleaved })
    }

    pub fn decode(&mut self, packet: &[u8], planes: &mut Vec<Vec<f32>>) -> Option<()> {
        let frames = self.decoder.decode(packet, frames_in(packet)?.min(MOST_FRAMES), &mut self.interleaved).ok()?;
        planes.resize(self.channels, Vec::new());
        for (channel, plane) in planes.iter_mut().enumerate() {
            let values = self.interleaved[channel..].iter().step_by(self.channels).take(frames);
            plane.clear();
            plane.extend(values.map(|value| value * self.gain));
        }
        Some(())
    }
}

/// From a packet's first byte or two. The decoder must be told, to fill in for a packet that stands for silence.
fn frames_in(packet: &[u8]) -> Option<usize> {
    let configuration = usize::from(packet.first()? >> 3);
    let each = match configuration {
        0..12 => [480, 960, 1920, 2880][configuration % 4],
        12..16 => 480 << (configuration % 2),
        _ => 120 << (configuration % 4),
    };
    let count = match packet[0] & 3 {
        0 => 1,
        1 | 2 => 2,
        _ => usize::from(packet.get(1)? & 0x3f),
    };
    Some(each * count)
}
