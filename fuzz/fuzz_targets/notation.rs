//! Any text is refused at a place within it, or is a pattern that can be played within the limits.

#![no_main]

use wavefolk_core::notation::{LAYERS, Pattern, Slashes, Writer, parse};
use wavefolk_core::random::Random;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let slashes = if text.len().is_multiple_of(2) { Slashes::Slow } else { Slashes::Divide };
    let numbers = match parse(text, slashes, Random::new(1), &mut |_, _, bytes| assert!(text.get(bytes).is_some())) {
        Ok(numbers) => numbers,
        Err(error) => return assert!(text.get(error.bytes).is_some()),
    };
    assert!(numbers.iter().all(|number| number.is_finite()));
    let pattern = Pattern::new(&numbers);
    let mut copy = Vec::new();
    Writer::new(&mut copy).copy_with(pattern, &mut |atom| atom).unwrap();
    assert!(copy.iter().map(|number| number.to_bits()).eq(numbers.iter().map(|number| number.to_bits())));

    for from in [0.0, -3.3, 65_000.5] {
        let mut position = pattern.next_step(from, Random::new(2));
        for _ in 0..16 {
            // No song is longer, and past it a float cannot tell the steps apart.
            if position > 1e6 {
                break;
            }
            let reading = pattern.read(position, Random::new(2));
            assert!(reading.until() > position && reading.events().len() <= LAYERS);
            assert!(reading.events().iter().all(|event| event.value.is_finite() && event.length() >= 0.0));
            position = reading.until();
        }
    }
});
