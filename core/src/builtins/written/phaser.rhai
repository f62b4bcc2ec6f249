// Six all-pass filters sweep round 800 Hz. Added to the sound, they cut three moving notches.
fn phaser(sound, rate, depth, feedback) {
    let hz = 800 * 2 ** (2 * clamp(depth, 0, 1) * sin(TAU * phasor(rate)));
    let warp = tan(PI * min(hz / sample_rate, 0.45));
    let k = (warp - 1) / (warp + 1);
    let wet = sound + clamp(feedback, -0.9, 0.9) * state.wet;
    for stage in 0..6 {
        wet = phaser_stage(wet, k);
    }
    state.wet = wet;
    0.6 * (sound + wet)
}

fn phaser_stage(sound, k) {
    let out = k * sound + state.held;
    state.held = sound - k * out;
    out
}
