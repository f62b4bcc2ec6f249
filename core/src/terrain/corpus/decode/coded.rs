//! The formats that Symphonia reads.

use std::fs::File;
use std::io::ErrorKind;

use symphonia::core::codecs::audio::well_known::{CODEC_ID_FLAC, CODEC_ID_MP3, CODEC_ID_VORBIS};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;

use super::{Block, Blocks, DAMAGED, Stream};

/// More than even silence packs to. A header that claims this is damaged, which must not get its folder refused.
const FRAMES_PER_BYTE: u64 = 512;

struct Packets {
    format: Box<dyn FormatReader>,
    track: u32,
    decoder: Box<dyn AudioDecoder>,
}

pub fn open(file: File, bytes: u64) -> Result<Stream, String> {
    let source = MediaSourceStream::new(Box::new(file), Default::default());
    let probe = symphonia::default::get_probe();
    let format = probe.probe(&Hint::new(), source, Default::default(), Default::default()).map_err(reason)?;
    let track = format.default_track(TrackType::Audio);
    let (track, codec) = track
        .and_then(|track| Some((track, track.codec_params.as_ref()?.audio()?.clone())))
        .ok_or_else(|| reason(Error::Unsupported("")))?;
    let (declared, channels) = (track.num_frames.unwrap_or(0), codec.channels.as_ref().map_or(1, |all| all.count()));
    // Symphonia 0.6 undoes the steps of channel coupling in the wrong order, and lets the partition classes of one
    // channel overwrite the next one's. A coupled pair meets neither fault.
    if codec.codec == CODEC_ID_VORBIS && channels > 2 {
        return Err(format!(
            "it is Ogg Vorbis with {channels} channels, and the limit is 2: convert it to WAV or FLAC"
        ));
    }
    let frame_bits = codec.bits_per_sample.unwrap_or(4) as usize * channels;
    let expected = match codec.codec {
        CODEC_ID_FLAC | CODEC_ID_VORBIS if declared / FRAMES_PER_BYTE > bytes => 0,
        CODEC_ID_FLAC | CODEC_ID_VORBIS => declared,
        // 8 kbit/s at 24 kHz is its thinnest.
        CODEC_ID_MP3 => declared.min(bytes * 24),
        _ => declared.min(bytes * 8 / frame_bits.max(1) as u64),
    };
    // An MP3's length may be a guess from its first frames.
    let promised = if codec.codec == CODEC_ID_MP3 { 0 } else { declared };
    let codecs = symphonia::default::get_codecs();
    let decoder = codecs.make_audio_decoder(&codec, &AudioDecoderOptions::default()).map_err(reason)?;
    Ok(Stream::new(Packets { track: track.id, format, decoder }, codec.sample_rate, promised, expected))
}

impl Blocks for Packets {
    fn next(&mut self, planes: &mut Vec<Vec<f32>>) -> Block {
        while let Ok(Some(packet)) = self.format.next_packet() {
            if packet.track_id == self.track {
                let Ok(audio) = self.decoder.decode(&packet) else { return Block::Bad };
                audio.copy_to_vecs_planar(planes);
                return Block::Good { rate: audio.spec().rate() };
            }
        }
        Block::End
    }
}

fn reason(error: Error) -> String {
    match error {
        Error::IoError(error) if error.kind() != ErrorKind::UnexpectedEof => error.to_string(),
        Error::Unsupported(_) => "it is not audio, or its encoding is not supported".to_owned(),
        _ => DAMAGED.to_owned(),
    }
}
