//! The codecs of compressed WAV, AIFF and CAF, which come in blocks of one size.

use audio_codec_algorithms::{AdpcmImaState, decode_adpcm_ima_ima4};
use oxideav_gsm::{DecoderState, UnpackedFrame};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_ADPCM_IMA_WAV, CODEC_ID_ADPCM_MS};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

use super::bytes::Bytes;
use super::stream::{Block, Blocks, DAMAGED, or_none, unsupported};

/// One channel's share of a block of IMA4, and the frames in it.
pub const IMA4_BYTES: usize = 34;
const IMA4_FRAMES: usize = 64;
/// A frame of GSM 06.10, and WAV's packing of two.
pub const GSM_BYTES: usize = 33;
pub const GSM_PAIR_BYTES: usize = 65;
const GSM_FRAMES: usize = 160;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockCodec {
    MicrosoftAdpcm,
    ImaAdpcm,
    /// Apple's IMA ADPCM.
    Ima4,
    Gsm,
}

impl BlockCodec {
    /// The frames in the first `bytes` of a block.
    pub fn frames_in(self, bytes: usize, channels: usize) -> usize {
        let share = bytes / channels;
        match self {
            // Each channel's head holds two frames in seven bytes, or one in four.
            Self::MicrosoftAdpcm => share.checked_sub(7).map_or(0, |codes| 2 * codes + 2),
            Self::ImaAdpcm => share.checked_sub(4).map_or(0, |codes| 2 * codes + 1),
            Self::Ima4 => share / IMA4_BYTES * IMA4_FRAMES,
            Self::Gsm => (share + 1) / GSM_BYTES * GSM_FRAMES,
        }
    }
}

enum Decoder {
    Adpcm(Box<dyn AudioDecoder>),
    /// Symphonia's forgets the low bits of its state between blocks, which adds a buzz.
    Ima4(Vec<AdpcmImaState>),
    Gsm(Box<DecoderState>),
}

pub struct CodedBlocks {
    file: Bytes,
    codec: BlockCodec,
    decoder: Decoder,
    size: usize,
    channels: usize,
    rate: u32,
    block: Vec<u8>,
}

impl CodedBlocks {
    pub fn new(file: Bytes, codec: BlockCodec, size: usize, channels: usize, rate: u32) -> Result<Self, String> {
        let frames = codec.frames_in(size, channels) as u64;
        let fits = match codec {
            BlockCodec::Ima4 => size == IMA4_BYTES * channels,
            BlockCodec::Gsm => channels == 1 && matches!(size, GSM_BYTES | GSM_PAIR_BYTES),
            // Its channels take turns, four bytes at a time.
            BlockCodec::ImaAdpcm => channels == 1 || size.is_multiple_of(4 * channels),
            BlockCodec::MicrosoftAdpcm => true,
        };
        if !fits || frames == 0 || rate == 0 {
            return Err(DAMAGED.to_owned());
        }
        let decoder = match codec {
            BlockCodec::Ima4 => Decoder::Ima4((0..channels).map(|_| AdpcmImaState::new()).collect()),
            BlockCodec::Gsm => Decoder::Gsm(Box::new(DecoderState::new())),
            BlockCodec::MicrosoftAdpcm | BlockCodec::ImaAdpcm => {
                let mut parameters = AudioCodecParameters::new();
                parameters
                    .for_codec(if codec == BlockCodec::ImaAdpcm { CODEC_ID_ADPCM_IMA_WAV } else { CODEC_ID_ADPCM_MS })
                    .with_sample_rate(rate)
                    .with_channels(Channels::Discrete(channels as u16))
                    .with_frames_per_block(frames)
                    .with_max_frames_per_packet(frames);
                let made =
                    symphonia::default::get_codecs().make_audio_decoder(&parameters, &AudioDecoderOptions::default());
                Decoder::Adpcm(made.map_err(|_| unsupported(&format!("ADPCM with {channels} channels")))?)
            }
        };
        Ok(Self { file, codec, decoder, size, channels, rate, block: Vec::new() })
    }

    fn decode(&mut self, planes: &mut Vec<Vec<f32>>) -> Option<()> {
        let floats = |values: &[i16]| Vec::from_iter(values.iter().map(|value| f32::from(*value) / 32768.0));
        match &mut self.decoder {
            Decoder::Adpcm(decoder) => {
                let frames = Duration::new(self.codec.frames_in(self.size, self.channels) as u64);
                let packet = Packet::new(0, Timestamp::ZERO, frames, &self.block[..]);
                or_none(|| decoder.decode(&packet).ok().map(|audio| audio.copy_to_vecs_planar(planes)))?;
            }
            Decoder::Ima4(states) => {
                planes.clear();
                for (codes, state) in self.block.as_chunks().0.iter().zip(states) {
                    let mut values = [0; IMA4_FRAMES];
                    decode_adpcm_ima_ima4(codes, state, &mut values);
                    planes.push(floats(&values));
                }
            }
            Decoder::Gsm(state) => {
                let frames = match self.size {
                    GSM_BYTES => vec![UnpackedFrame::from_gsm_byte_frame(&self.block).ok()?],
                    _ => <[_; 2]>::from(UnpackedFrame::pair_from_msgsm_block(&self.block).ok()?).into(),
                };
                *planes = vec![frames.iter().flat_map(|frame| floats(&state.decode_frame(frame))).collect()];
            }
        }
        Some(())
    }
}

impl Blocks for CodedBlocks {
    fn next(&mut self, planes: &mut Vec<Vec<f32>>) -> Block {
        self.file.fill(&mut self.block, self.size);
        // The last block may be short.
        let frames = self.codec.frames_in(self.block.len(), self.channels);
        if frames == 0 {
            return Block::End;
        }
        self.block.resize(self.size, 0);
        if self.decode(planes).is_none() {
            return Block::Bad;
        }
        planes.iter_mut().for_each(|plane| plane.truncate(frames));
        Block::Good { rate: self.rate }
    }
}
