// A saw through a ladder filter that each note snaps open. Notes that `.glide` ties do not open it again.
fn acid(freq, gate, cutoff, resonance, decay_ms) {
    let snap = adsr(gate, 2, decay_ms, 0, 60);
    let tone = ladder(saw(freq), cutoff * 2 ** (3.5 * snap), resonance);
    highpass(1.15 * tanh(3 * tone), 20, 0) * adsr(gate, 2, 0, 1, 20)
}
