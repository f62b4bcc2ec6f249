// A short echo that feeds itself, and so rings at `hz` and its harmonics.
fn comb(sound, hz, feedback) {
    let back = clamp(feedback, -0.99, 0.99);
    // `state.ring` is one sample old already.
    state.ring = sound + back * delayed(state.ring, 1 / clamp(hz, 20, 8000) - 1 / sample_rate);
    state.ring * sqrt(1 - back * back)
}
