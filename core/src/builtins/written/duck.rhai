// Turns the sound down while another agent sounds.
fn duck(sound, agent, depth, release_ms) {
    let loud = min(follow(output(agent), 2, release_ms) / 0.15, 1);
    sound * (1 - clamp(depth, 0, 1) * loud)
}

// With no agent, it dips on every beat.
fn duck(sound) {
    let since = fract(beats);
    let dip = min(since / 0.02, max(1 - since / 0.6, 0) / (1 - 0.02 / 0.6));
    sound * (1 - 0.8 * dip * dip * (3 - 2 * dip))
}
