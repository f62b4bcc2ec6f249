// Takes `hz` samples a second, and rounds each. The `bits` span a voice at its usual level of 0.25.
fn crush(sound, bits, hz) {
    if state.wait <= 0 {
        let step = 0.5 / 2 ** clamp(bits, 1, 24);
        state.held = step * round(sound / step);
        state.wait += 1;
    }
    state.wait -= clamp(hz / sample_rate, 0, 1);
    state.held
}
