// The level sways `rate` times a second, from full down by `depth`.
fn tremolo(sound, rate, depth) {
    sound * (1 - clamp(depth, 0, 1) * sin(PI * phasor(rate)) ** 2)
}
