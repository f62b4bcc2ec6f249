//! The sounds of a samples terrain.

/// A decoded sound: mono, at its own rate.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    /// Its path within the folder, with `/`. A slice adds `#` and its number, from 1.
    pub name: String,
    pub sample_rate: f32,
    pub frames: Vec<f32>,
}

/// What the editor shows of a sample.
#[derive(Clone, Debug, PartialEq)]
pub struct Portrait {
    /// x and y.
    pub cell: (usize, usize),
    /// Peaks over the length of the sound, where 255 is its loudest.
    pub waveform: [u8; Self::PEAKS],
    /// sRGB. The hue runs from red for dark sounds to violet for bright ones, and noise is paler than tone.
    pub colour: [u8; 3],
    /// The file is gone, and the sample is silent.
    pub missing: bool,
}

impl Portrait {
    pub const PEAKS: usize = 32;
}

#[derive(Debug, Default)]
pub struct Sounds {
    pub samples: Vec<Sample>,
    pub portraits: Vec<Portrait>,
}

impl Sounds {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.samples.iter().position(|sample| sample.name.eq_ignore_ascii_case(name))
    }
}
