// A sung vowel. `which` goes from 0 to 4 through a, e, i, o and u, after Peterson and Barney (1952).
fn formant(freq, gate, which, vibrato) {
    let cents = vibrato * adsr(gate, 500, 0, 1, 150) * sine(5.3);
    let breath = saw(freq * 2 ** (cents / 1200)) + 0.04 * noise();
    // A singer keeps the first resonance at or above the note.
    let low = max(formant_hz(which, 730, 530, 270, 570, 300), freq);
    let first = bandpass(breath, low, 0.88) * sqrt(low / max(freq, 20));
    let second = bandpass(breath, formant_hz(which, 1090, 1840, 2290, 840, 870), 0.95);
    let third = bandpass(breath, formant_hz(which, 2440, 2480, 3010, 2410, 2240), 0.97);
    2.1 * (first - 1.5 * second + third + 0.25 * lowpass(breath, 1.5 * freq, 0)) * adsr(gate, 50, 0, 1, 150)
}

fn formant_hz(which, a, e, i, o, u) {
    a + (e - a) * clamp(which, 0, 1) + (i - e) * clamp(which - 1, 0, 1)
        + (o - i) * clamp(which - 2, 0, 1) + (u - o) * clamp(which - 3, 0, 1)
}
