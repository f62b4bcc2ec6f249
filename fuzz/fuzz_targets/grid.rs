//! Reads any text as a terrain's grid.

#![no_main]

use libfuzzer_sys::fuzz_target;
use wavefolk_core::limits::TERRAIN_SIDE;
use wavefolk_core::terrain::grid;

fuzz_target!(|text: &str| {
    match grid::parse(text) {
        Ok((field, _)) => {
            assert!([field.width(), field.height()].iter().all(|side| (1..=TERRAIN_SIDE).contains(side)));
            assert_eq!(field.cells().len(), field.width() * field.height());
            assert!(field.cells().iter().all(|cell| cell.is_finite()));
        }
        Err(problem) => assert!(!problem.message.is_empty() && problem.place.line > 0 && problem.place.column > 0),
    }
});
