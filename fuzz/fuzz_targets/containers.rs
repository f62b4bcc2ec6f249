//! Reads any bytes as an audio file, as far as our own container code goes.

#![no_main]

use libfuzzer_sys::fuzz_target;
use wavefolk_core::samples::decode::walk_containers;

fuzz_target!(|file: &[u8]| {
    match walk_containers(file) {
        // GSM, the densest codec here, has five frames to a byte. A count may include all of a last block.
        Ok(frames) => assert!(frames <= 5 * file.len() + (1 << 17)),
        Err(reason) => assert!(!reason.is_empty()),
    }
});
