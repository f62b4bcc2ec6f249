//! The built-in corpus: a row for each family of sounds, from deep drums to noise, and pitch rising to the right.
//!
//! Its layout is by construction, not by analysis, so that a scene plays the same cells on every machine.

mod families;
mod take;

use std::sync::LazyLock;

use families::{FAMILIES, Variant};
use take::{RATE, Take};

use super::timbre::Timbre;
use crate::random::Random;
use crate::samples::Sample;
use crate::samples::bands::Analyser;
use crate::terrain::layout::{Layout, Spot};
use crate::terrain::model::Terrain;

/// What `[terrain] samples` says to ask for it.
pub const BUILTIN: &str = "builtin";

/// Semitones above C for each column. The scale is minor pentatonic, so that any path is in tune.
const COLUMNS: [f64; 12] = [0.0, 3.0, 5.0, 7.0, 10.0, 12.0, 15.0, 17.0, 19.0, 22.0, 24.0, 27.0];

pub fn builtin() -> Terrain {
    static TERRAIN: LazyLock<Terrain> = LazyLock::new(synthesise);
    TERRAIN.clone()
}

fn synthesise() -> Terrain {
    let mut layout = Layout { width: COLUMNS.len(), height: FAMILIES.len(), ..Layout::default() };
    let (mut samples, mut analyser) = (Vec::new(), Analyser::default());
    for (y, (family, play)) in FAMILIES.iter().enumerate() {
        for (x, semitones) in COLUMNS.iter().enumerate() {
            let name = format!("{family}{}", x + 1);
            let mut take = Take::new(Random::new(1).fork_text(&name));
            play(&mut take, Variant { ratio: (semitones / 12.0).exp2(), along: x as f64 / (COLUMNS.len() - 1) as f64 });
            let sample = Sample::mono(&name, RATE as f32, take.finish());
            let colour = Timbre::of(&sample, &mut analyser).colour();
            layout.sounds.push(Spot { file: name, frames: None, cell: (x, y), colour });
            samples.push(sample);
        }
    }
    layout.terrain(samples)
}
