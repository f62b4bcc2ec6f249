// Two late copies whose delays sway, a quarter of a turn apart.
fn chorus(sound, rate, depth, mix) {
    let turn = TAU * phasor(rate);
    let sway = 0.004 * clamp(depth, 0, 1);
    let near = delayed(sound, 0.011 + sway * sin(turn));
    let far = delayed(sound, 0.017 + sway * cos(turn));
    lerp(sound, near + far, clamp(mix, 0, 1))
}
