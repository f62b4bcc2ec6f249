//! A set of responses as the audio thread uses it.

use std::sync::Arc;

use super::bed;
use super::blend::Table;
use super::mesh::Mesh;
use super::responses::{Responses, energy};
use crate::dsp::harmonics::HARMONICS;

/// A pair of ears at one sample rate. Two are equal only if they are the same one.
pub struct Head {
    table: Table,
    mesh: Arc<Mesh>,
    /// The frame and the gain of a sound that is inside the head: those of the mean response.
    centre: (usize, f32),
    bed: Vec<f32>,
}

impl Head {
    pub(super) fn new(set: &Responses, mesh: Arc<Mesh>, sample_rate: f64) -> Self {
        let table = Table::new(set, &mesh.fillers, sample_rate);
        let onset = table.onsets.as_flattened().iter().sum::<f32>() / (2 * table.onsets.len()) as f32;
        let gain = (energy(&set.samples) / set.delays.len() as f64).sqrt() as f32;
        let bed = bed::filters(&table, &mesh, onset, sample_rate);
        Self { centre: ((onset as usize).min(table.taps - 1), gain), table, mesh, bed }
    }

    /// Frames in a response.
    pub fn taps(&self) -> usize {
        self.table.taps
    }

    /// Writes the left ear's response to a direction, and then the right's. As the vector shrinks from 1 to nothing, the sound moves
    /// into the head, where it reaches both ears unfiltered. `near` makes the next search short; any value will do.
    #[inline(always)]
    pub fn respond(&self, direction: [f32; 3], near: &mut usize, pair: &mut [f32]) {
        let outside = direction.iter().map(|part| part * part).sum::<f32>().sqrt().min(1.0);
        let corners = self.mesh.find(direction.map(f64::from), near);
        for (ear, response) in pair.chunks_exact_mut(self.taps()).take(2).enumerate() {
            self.table.blend(&corners, ear, outside, response);
            response[self.centre.0] += (1.0 - outside) * self.centre.1;
        }
    }

    /// Frames in a filter of the bed.
    pub fn bed_taps(&self) -> usize {
        self.bed.len() / (2 * HARMONICS)
    }

    /// For each channel of a third-order bed, the left ear's filter and then the right's.
    #[inline(always)]
    pub fn bed(&self) -> impl Iterator<Item = &[f32]> {
        self.bed.chunks_exact(2 * self.bed_taps())
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        self.table.bytes() + self.mesh.bytes() + size_of_val(&*self.bed)
    }
}

impl PartialEq for Head {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl std::fmt::Debug for Head {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Head").field("taps", &self.taps()).finish_non_exhaustive()
    }
}
