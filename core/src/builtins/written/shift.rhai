// Shifts the pitch. Two heads slide along a delay, and each is silent while it jumps back.
fn shift(sound, semitones, mix) {
    let window = 0.1;
    let ratio = 2 ** (clamp(semitones, -24, 24) / 12);
    state.head = fract(state.head + (1 - ratio) / (window * sample_rate));
    let one = delayed(sound, window * clamp(state.head, 0, 1));
    let other = delayed(sound, window * fract(state.head + 0.5));
    lerp(sound, lerp(other, one, sin(PI * state.head) ** 2), clamp(mix, 0, 1))
}
