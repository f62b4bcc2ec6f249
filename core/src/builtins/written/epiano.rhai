// An electric piano: a sine that bends itself less as it dies away, and the ping of the tine.
fn epiano(freq, gate, brightness) {
    let turn = TAU * phasor(freq);
    // High notes are purer and shorter.
    let low = min(sqrt(260 / max(freq, 20)), 1.5);
    let bark = brightness * low * (0.5 + 1.5 * adsr(gate, 0, 1200, 0, 150));
    let tine = sin(7 * turn) * adsr(gate, 1, 150, 0, 50) * clamp(4 - 63 * freq / sample_rate, 0, 1);
    1.25 * sin(turn + bark * sin(turn)) * adsr(gate, 2, 5000 * low, 0, 120) + 0.2 * brightness * tine
}
