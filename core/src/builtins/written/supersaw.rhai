// Seven saws, with `spread` cents from the lowest to the highest.
fn supersaw(freq, gate, spread, cutoff) {
    // Each runs fast at first, by chance, so that they are out of phase once they are heard.
    let hurry = 1500 * adsr(1, 0, 3, 0, 0);
    let sum = 1.4 * saw(freq);
    for place in [-0.5, -0.29, -0.09, 0.1, 0.28, 0.5] {
        sum += saw(freq * 2 ** (place * spread / 1200) + hurry * abs(latch(noise(), 1)));
    }
    0.34 * lowpass(highpass(sum, 0.5 * freq, 0), cutoff, 0.1) * adsr(gate, 12, 0, 1, 250)
}
