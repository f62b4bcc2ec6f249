//! The streams that Symphonia takes apart: FLAC, Ogg, MPEG audio, MP4, and CAF with a table of packets.

use std::io::ErrorKind;

use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_AAC, CODEC_ID_MP1, CODEC_ID_MP2, CODEC_ID_MP3, CODEC_ID_OPUS, CODEC_ID_VORBIS,
};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, Track, TrackType};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::packet::Packet;

use super::bytes::Bytes;
use super::mp4::Edit;
use super::opus::{self, Opus};
use super::stream::{Block, Blocks, DAMAGED, Markers, Stream, or_none, unsupported};

/// More than even silence packs to. A header that claims this is damaged, which must not get its folder refused.
const FRAMES_PER_BYTE: u64 = 512;
/// The same for MPEG audio, whose thinnest is 8 kbit/s at 24 kHz.
const MPEG_FRAMES_PER_BYTE: u64 = 24;

/// A stream for Symphonia, and what was learnt of it on the way.
pub struct Coded {
    pub file: Bytes,
    pub edit: Option<Edit>,
    pub is_cut_short: bool,
    pub markers: Markers,
}

impl Coded {
    pub fn new(file: Bytes) -> Self {
        Self { file, edit: None, is_cut_short: false, markers: Markers::default() }
    }

    pub fn open(self) -> Result<Stream, String> {
        let Self { file, edit, is_cut_short, markers } = self;
        let bytes = file.len();
        let source = MediaSourceStream::new(Box::new(file), Default::default());
        let probe = symphonia::default::get_probe();
        let format = probe.probe(&Hint::new(), source, Default::default(), Default::default()).map_err(reason)?;
        let (track, codec) = audio_track(&*format)?;
        let mut link = Link::new(track, codec)?;
        let rate = if codec.codec == CODEC_ID_OPUS { Some(opus::RATE) } else { codec.sample_rate };

        let mut declared = track.num_frames.unwrap_or(0);
        // Without a note of the encoder's delay, the length of a bare stream of frames is a guess from the first few.
        let is_mpeg = [CODEC_ID_MP1, CODEC_ID_MP2, CODEC_ID_MP3].contains(&codec.codec);
        let mut is_exact = track.delay.is_some() || !(is_mpeg || codec.codec == CODEC_ID_AAC);
        if let Some(edit) = edit {
            let frames = |units: u64| match edit.timescale.zip(rate) {
                Some((scale, rate)) => units.saturating_mul(rate.into()) / scale,
                None => units,
            };
            link.skip = frames(edit.start) as usize;
            declared = frames(edit.length);
            is_exact = true;
        } else if link.is_in_ogg_opus {
            declared = declared.saturating_sub(link.skip as u64);
        }
        let expected = match declared {
            _ if is_mpeg => declared.min(bytes * MPEG_FRAMES_PER_BYTE),
            _ if declared / FRAMES_PER_BYTE > bytes => 0,
            _ => declared,
        };
        let is_padded = is_exact && (track.delay.is_some() || edit.is_some()) && codec.codec != CODEC_ID_VORBIS;
        let channels = channels(codec);
        let stream = Stream::new(Packets { format, link }, rate, channels, expected);
        Ok(Stream { promised: if is_exact { declared } else { 0 }, is_padded, is_cut_short, markers, ..stream })
    }
}

fn audio_track(format: &dyn FormatReader) -> Result<(&Track, &AudioCodecParameters), String> {
    let track = format.default_track(TrackType::Audio);
    track.and_then(|track| Some((track, track.codec_params.as_ref()?.audio()?))).ok_or(reason(Error::Unsupported("")))
}

fn channels(codec: &AudioCodecParameters) -> usize {
    codec.channels.as_ref().map_or(2, |all| all.count())
}

enum Decoder {
    Symphonia(Box<dyn AudioDecoder>),
    Opus(Opus),
}

/// One track being decoded. An Ogg file may chain several.
struct Link {
    track: u32,
    decoder: Decoder,
    /// What is left of the encoder's delay, in frames.
    skip: usize,
    /// Ogg counts the delay of Opus as part of its length.
    is_in_ogg_opus: bool,
}

impl Link {
    fn new(track: &Track, codec: &AudioCodecParameters) -> Result<Self, String> {
        let channels = channels(codec);
        let extra = codec.extra_data.as_deref().unwrap_or_default();
        let is_vorbis = codec.codec == CODEC_ID_VORBIS;
        // Symphonia 0.6 undoes the steps of channel coupling in the wrong order, and lets the partition classes of one
        // channel overwrite the next one's. A coupled pair meets neither fault.
        if is_vorbis && channels > 2 {
            return Err(format!(
                "it is Ogg Vorbis with {channels} channels, and the limit is 2: convert it to WAV or FLAC"
            ));
        }
        // Only Vorbis is left to trim itself. Symphonia would end an MP3 at its guess of the length.
        let options = AudioDecoderOptions::default().gapless(is_vorbis);
        let decoder = match codec.codec {
            CODEC_ID_OPUS => {
                Decoder::Opus(Opus::new(channels, if extra.starts_with(b"OpusHead") { extra } else { &[] })?)
            }
            id => match symphonia::default::get_codecs().make_audio_decoder(codec, &options) {
                Ok(decoder) => Decoder::Symphonia(decoder),
                Err(Error::Unsupported(_)) if id == CODEC_ID_AAC => return Err(unsupported("HE-AAC or surround AAC")),
                Err(error) => return Err(reason(error)),
            },
        };
        let skip = if is_vorbis { 0 } else { track.delay.unwrap_or(0) as usize };
        Ok(Self { track: track.id, decoder, skip, is_in_ogg_opus: extra.starts_with(b"OpusHead") })
    }

    fn decode(&mut self, packet: &Packet, planes: &mut Vec<Vec<f32>>) -> Option<u32> {
        let rate = match &mut self.decoder {
            Decoder::Symphonia(decoder) => {
                let audio = decoder.decode(packet).ok()?;
                audio.copy_to_vecs_planar(planes);
                audio.spec().rate()
            }
            Decoder::Opus(decoder) => {
                decoder.decode(&packet.data, planes)?;
                let padding = packet.trim_end.get() as usize;
                planes.iter_mut().for_each(|plane| plane.truncate(plane.len().saturating_sub(padding)));
                opus::RATE
            }
        };
        let skipped = self.skip.min(planes.first()?.len());
        planes.iter_mut().for_each(|plane| drop(plane.drain(..skipped)));
        self.skip -= skipped;
        Some(rate)
    }
}

struct Packets {
    format: Box<dyn FormatReader>,
    link: Link,
}

impl Blocks for Packets {
    fn next(&mut self, planes: &mut Vec<Vec<f32>>) -> Block {
        loop {
            match self.format.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.link.track => {
                    return or_none(|| self.link.decode(&packet, planes))
                        .map_or(Block::Bad, |rate| Block::Good { rate });
                }
                Ok(Some(_)) => {}
                Err(Error::ResetRequired) => {
                    match audio_track(&*self.format).and_then(|(track, codec)| Link::new(track, codec)) {
                        Ok(link) => self.link = link,
                        Err(_) => return Block::End,
                    }
                }
                Ok(None) | Err(_) => return Block::End,
            }
        }
    }
}

fn reason(error: Error) -> String {
    match error {
        Error::IoError(error) if error.kind() != ErrorKind::UnexpectedEof => error.to_string(),
        Error::Unsupported(_) => "it is not audio, or its encoding is not supported".to_owned(),
        _ => DAMAGED.to_owned(),
    }
}
