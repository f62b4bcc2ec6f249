//! Giving cells and colours to the sounds that have none yet.

use super::arrange;
use super::cache::{self, Cache, Record};
use super::timbre::{self, Timbre};
use crate::problem::Problem;
use crate::samples::bands::Analyser;
use crate::samples::{Job, Sample, workers};
use crate::terrain::layout::Layout;

/// The first `settled` sounds keep their cells. `samples` holds the audio of every sound.
pub fn place(layout: &mut Layout, settled: usize, samples: &[Sample], cache: &Cache, job: &Job) -> Result<(), Problem> {
    let present = Vec::from_iter((0..samples.len()).filter(|&index| !samples[index].frames.is_empty()));
    let analysed = workers::map(&present, "Listening to the samples", job, |&index, analyser: &mut Analyser| {
        let fingerprint = cache::fingerprint(&samples[index]);
        (fingerprint, cache.timbre(fingerprint).unwrap_or_else(|| Timbre::of(&samples[index], analyser)))
    })?;
    let (fingerprints, timbres): (Vec<_>, Vec<_>) = analysed.into_iter().unzip();
    let points = timbre::points(&timbres);

    let cells = if settled == 0 {
        (layout.width, layout.height) = arrange::shape(points.len());
        let cells = cache.cells(fingerprints.iter().copied()).map_or_else(|| arrange::arrange(&points, job), Ok)?;
        let record = |at: usize| Record { fingerprint: fingerprints[at], cell: cells[at], timbre: timbres[at] };
        cache.store(&Vec::from_iter((0..cells.len()).map(record)));
        cells
    } else {
        let point = |index: usize| present.binary_search(&index).ok().map(|at| points[at]);
        let mut taken = Vec::from_iter((0..settled).map(|index| (layout.sounds[index].cell, point(index))));
        let new = &points[present.partition_point(|index| *index < settled)..];
        (layout.width, layout.height) = arrange::extend((layout.width, layout.height), &mut taken, new, job)?;
        taken.into_iter().map(|(cell, _)| cell).collect()
    };
    layout.sounds.iter_mut().zip(cells).for_each(|(spot, cell)| spot.cell = cell);
    present.iter().zip(&timbres).for_each(|(&index, timbre)| layout.sounds[index].colour = timbre.colour());
    Ok(())
}
