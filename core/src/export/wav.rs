//! Writes WAV files. The length is known from the start, so the output may be a pipe.

use std::io::{self, Write};
use std::str::FromStr;

use crate::random::Random;
use crate::scene::Layout;

/// A WAV file counts its bytes, the header's too, in 32 bits.
pub(super) const MOST_BYTES: u32 = u32::MAX - 1024;

const INTEGERS: u16 = 1;
const FLOATS: u16 = 3;
const EXTENSIBLE: u16 = 0xfffe;
/// What follows one of those numbers in the GUID of an extensible header.
const GUID_END: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];
/// Front left and right, back left and right.
const QUAD: u32 = 0x33;
/// WAV has no speakers for a ring of eight or for ambisonics, so players are told to take the channels in order.
const UNNAMED: u32 = 0;

/// How samples are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bits {
    /// Dithered integers.
    Sixteen,
    /// Likewise.
    TwentyFour,
    /// 32 bits, as the engine makes them.
    #[default]
    Float,
}

impl Bits {
    pub(super) fn bytes(self) -> usize {
        match self {
            Self::Sixteen => 2,
            Self::TwentyFour => 3,
            Self::Float => 4,
        }
    }
}

impl FromStr for Bits {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let named = |bits: &Self| text.trim().parse() == Ok(8 * bits.bytes());
        [Self::Sixteen, Self::TwentyFour, Self::Float].into_iter().find(named).ok_or_else(|| "give 16, 24 or 32".into())
    }
}

/// What a file is to hold.
#[derive(Clone, Copy)]
pub(super) struct Format {
    pub layout: Layout,
    pub sample_rate: u32,
    pub bits: Bits,
    pub frames: usize,
}

impl Format {
    fn data_bytes(&self) -> u32 {
        (self.frames * self.layout.ears() * self.bits.bytes()) as u32
    }

    fn header(&self) -> Vec<u8> {
        let (channels, bits) = (self.layout.ears() as u16, 8 * self.bits.bytes() as u16);
        let coding = if self.bits == Bits::Float { FLOATS } else { INTEGERS };
        let frame = channels * bits / 8;
        let mut format = Vec::new();
        format.extend(if channels > 2 { EXTENSIBLE } else { coding }.to_le_bytes());
        format.extend(channels.to_le_bytes());
        format.extend(self.sample_rate.to_le_bytes());
        format.extend((self.sample_rate * u32::from(frame)).to_le_bytes());
        format.extend([frame, bits].map(u16::to_le_bytes).as_flattened());
        if channels > 2 {
            let speakers = if self.layout == Layout::Quad { QUAD } else { UNNAMED };
            let extension =
                [&bits.to_le_bytes()[..], &speakers.to_le_bytes(), &coding.to_le_bytes(), &GUID_END].concat();
            format.extend((extension.len() as u16).to_le_bytes());
            format.extend(extension);
        } else if coding == FLOATS {
            format.extend([0, 0]);
        }
        let start = |name: &[u8; 4], length: u32| [*name, length.to_le_bytes()].concat();
        let mut chunks = [b"WAVE".to_vec(), start(b"fmt ", format.len() as u32), format].concat();
        if coding == FLOATS {
            chunks.extend(start(b"fact", 4));
            chunks.extend((self.frames as u32).to_le_bytes());
        }
        chunks.extend(start(b"data", self.data_bytes()));
        [start(b"RIFF", chunks.len() as u32 + self.data_bytes().next_multiple_of(2)), chunks].concat()
    }
}

/// One file that is being written.
pub(super) struct WavWriter<W> {
    out: W,
    format: Format,
    dither: Random,
    /// The highest sample that had to be clipped, or 0.
    pub clipped: f32,
    bytes: Vec<u8>,
}

impl<W: Write> WavWriter<W> {
    /// Files with other names get other dither, so that it adds up as noise does when they are mixed.
    pub fn new(mut out: W, format: Format, name: &str) -> io::Result<Self> {
        out.write_all(&format.header())?;
        Ok(Self { out, format, dither: Random::new(0).fork_text(name), clipped: 0.0, bytes: Vec::new() })
    }

    /// Takes a slice for each channel.
    pub fn write(&mut self, channels: &[&mut [f32]]) -> io::Result<()> {
        self.bytes.clear();
        for frame in 0..channels[0].len() {
            for sample in channels.iter().map(|channel| channel[frame]) {
                let word = if self.format.bits == Bits::Float { sample.to_le_bytes() } else { self.integer(sample) };
                self.bytes.extend_from_slice(&word[..self.format.bits.bytes()]);
            }
        }
        self.out.write_all(&self.bytes)
    }

    /// With triangular dither of one step either way, which makes the error a steady noise that no signal colours.
    fn integer(&mut self, sample: f32) -> [u8; 4] {
        if sample.abs() > 1.0 {
            self.clipped = self.clipped.max(sample.abs());
        }
        let full_scale = f64::from(1 << (8 * self.format.bits.bytes() - 1));
        let dithered = f64::from(sample) * full_scale + self.dither.unit() - self.dither.unit();
        (dithered.round().clamp(-full_scale, full_scale - 1.0) as i32).to_le_bytes()
    }

    /// Once all frames have been written.
    pub fn finish(mut self) -> io::Result<W> {
        // A chunk takes an even number of bytes.
        self.out.write_all(&[0][..self.format.data_bytes() as usize % 2])?;
        Ok(self.out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::measure::{rms, sine, tone};

    fn file(layout: Layout, bits: Bits, sound: &[f32]) -> Vec<u8> {
        let format = Format { layout, sample_rate: 44_100, bits, frames: sound.len() };
        let mut writer = WavWriter::new(Vec::new(), format, "a").unwrap();
        let mut channels = vec![sound.to_vec(); layout.ears()];
        writer.write(&Vec::from_iter(channels.iter_mut().map(Vec::as_mut_slice))).unwrap();
        writer.finish().unwrap()
    }

    fn integers(file: &[u8]) -> Vec<i32> {
        hound::WavReader::new(file).unwrap().samples().map(Result::unwrap).collect()
    }

    #[test]
    fn every_layout_and_depth_is_read_back_with_its_speakers() {
        let layouts =
            [(Layout::Mono, None), (Layout::Stereo, None), (Layout::Quad, Some(0x33)), (Layout::Octo, Some(0))];
        let others = [(Layout::Binaural, None), (Layout::Ambisonic, Some(0)), (Layout::Ambisonic3, Some(0))];
        for (layout, mask) in layouts.into_iter().chain(others) {
            for (bits, depth) in [(Bits::Sixteen, 16), (Bits::TwentyFour, 24), (Bits::Float, 32)] {
                let file = file(layout, bits, &[0.5; 3]);
                let reader = hound::WavReader::new(&file[..]).unwrap();
                let spec = reader.spec();
                assert_eq!((spec.channels.into(), spec.bits_per_sample, reader.duration()), (layout.ears(), depth, 3));
                assert_eq!((spec.sample_rate, spec.sample_format == hound::SampleFormat::Float), (44_100, depth == 32));
                let word = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap());
                assert_eq!((word(4) as usize + 8, file.len() % 2), (file.len(), 0));
                assert_eq!((file[20..22] == [0xfe, 0xff]).then(|| word(40)), mask);
            }
        }
    }

    #[test]
    fn full_scale_and_more_is_clipped_and_never_wraps() {
        for (bits, top) in [(Bits::Sixteen, 32_767), (Bits::TwentyFour, 8_388_607)] {
            let samples = integers(&file(Layout::Mono, bits, &[1.0, -1.0, 7.0, -7.0].repeat(100)));
            assert!(samples.chunks(4).all(|four| four[0] == top && four[1] <= -top && four[2..] == [top, -top - 1]));
        }
    }

    #[test]
    fn dither_carries_a_tone_under_the_last_bit_with_no_harmonics_and_half_a_step_of_noise() {
        let quiet = sine(0.01, 0.4 / 32_768.0, 100_000);
        let steps =
            Vec::from_iter(integers(&file(Layout::Mono, Bits::Sixteen, &quiet)).into_iter().map(|step| step as f32));
        assert!((tone(&steps, 0.01) - 0.4).abs() < 0.02 && tone(&steps, 0.03) < 0.02);
        let error = Vec::from_iter(steps.iter().zip(&quiet).map(|(step, exact)| step - exact * 32_768.0));
        assert!((rms(&error) - 0.5).abs() < 0.01);
    }
}
