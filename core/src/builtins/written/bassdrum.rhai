// A sine that falls onto the note from far above, and the click of the beater.
fn bassdrum(freq, gate, decay_ms, punch) {
    // It stays at 1 when the gate closes.
    let struck = latch(1, gate);
    let fall = 2 * adsr(struck, 0, 70, 0, 0) + 6 * adsr(struck, 0, 9, 0, 0);
    let skin = sine(freq * (1 + punch * fall)) * adsr(struck, 0.5, decay_ms, 0, 0);
    let click = bandpass(noise(), 3000, 0.2) * adsr(struck, 0.3, 10, 0, 0);
    highpass(1.45 * tanh(1.5 * skin), 15, 0) + 0.7 * punch * click
}
