// Above `threshold_db`, the level rises by only 1 dB in every `ratio`.
fn compress(sound, threshold_db, ratio, attack_ms, release_ms) {
    let threshold = 10 ** (clamp(threshold_db, -80, 0) / 20);
    let level = max(follow(sound, attack_ms, release_ms), threshold);
    // Half of what a voice at its usual level of 0.25 loses is made up. All of it would make each attack leap out.
    sound * (level / sqrt(threshold * max(0.25, threshold))) ** (1 / max(ratio, 1) - 1)
}
