// Two modes of a skin, the first a twelfth above the note, and the rattle of the wires.
fn snaredrum(freq, gate, decay_ms, snap) {
    // It stays at 1 when the gate closes.
    let struck = latch(1, gate);
    let hz = 3 * freq * (1 + 0.5 * adsr(struck, 0, 20, 0, 0));
    let skin = (sine(hz) + 0.45 * sine(1.59 * hz)) * adsr(struck, 0.5, 0.6 * decay_ms, 0, 0) ** 2;
    let wires = lowpass(highpass(noise(), 1600, 0.1), 9000, 0) * adsr(struck, 0.5, decay_ms, 0, 0) ** 2;
    1.3 * skin + 2 * snap * wires
}
