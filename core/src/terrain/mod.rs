//! The ground that all agents share.

mod field;

pub use field::Field;

/// A decoded sound: mono, at its own rate.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    pub name: String,
    pub sample_rate: f32,
    pub frames: Vec<f32>,
}
