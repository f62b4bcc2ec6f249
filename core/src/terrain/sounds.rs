//! The sounds of a samples terrain.

use std::collections::HashMap;
use std::sync::Arc;

use crate::chunk::peak;
use crate::samples::Sample;
use crate::samples::paths::{file_name, fold};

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
    /// The columns of the waveform.
    pub const PEAKS: usize = 32;

    pub(super) fn new(frames: &[f32], cell: (usize, usize), colour: [u8; 3]) -> Self {
        let part = |index: usize| &frames[index * frames.len() / Self::PEAKS..(index + 1) * frames.len() / Self::PEAKS];
        let peaks: [f32; Self::PEAKS] = std::array::from_fn(|index| peak(part(index)));
        let loudest = peak(&peaks).max(f32::MIN_POSITIVE);
        Self { cell, waveform: peaks.map(|peak| (peak / loudest * 255.0) as u8), colour, missing: frames.is_empty() }
    }
}

#[derive(Debug, Default)]
pub struct Sounds {
    pub samples: Vec<Arc<Sample>>,
    pub portraits: Vec<Portrait>,
    names: HashMap<String, usize>,
}

impl Sounds {
    pub fn new(samples: Vec<Sample>, portraits: Vec<Portrait>) -> Self {
        let spellings = Vec::from_iter(samples.iter().map(|sample| spellings(&sample.name)));
        // Where sounds share a name, the fuller spelling wins, and then the lower index.
        let mut names = HashMap::new();
        for rank in 0..SPELLINGS {
            for (index, spellings) in spellings.iter().enumerate() {
                names.entry(spellings[rank].clone()).or_insert(index);
            }
        }
        Self { samples: samples.into_iter().map(Arc::new).collect(), portraits, names }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.get(name).or_else(|| self.names.get(fold(name).trim_start_matches("./"))).copied()
    }
}

const SPELLINGS: usize = 9;

/// The names that find a sound, the fullest first. A sliced file's name finds its first slice.
fn spellings(name: &str) -> [String; SPELLINGS] {
    let folded = fold(name);
    let (path, slice) = match folded.rsplit_once('#') {
        Some((path, number)) if number.parse::<usize>().is_ok() => folded.split_at(path.len()),
        _ => (folded.as_str(), ""),
    };
    let stem = path.rsplit_once('.').map_or(path, |(stem, _)| stem);
    let forms = [path, stem, file_name(path), file_name(stem)];
    let ([a, b, c, d], [e, f, g, h]) = (forms.map(|form| format!("{form}{slice}")), forms.map(str::to_owned));
    [name.to_owned(), a, b, c, d, e, f, g, h]
}
