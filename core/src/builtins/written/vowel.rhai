// Three resonances of a mouth. `which` goes from 0 to 4 through a, e, i, o and u.
// Their frequencies are the means for men in Peterson and Barney (1952).
fn vowel(sound, which) {
    let first = bandpass(sound, vowel_hz(which, 730, 530, 270, 570, 300), 0.92);
    let second = bandpass(sound, vowel_hz(which, 1090, 1840, 2290, 840, 870), 0.96);
    let third = bandpass(sound, vowel_hz(which, 2440, 2480, 3010, 2410, 2240), 0.98);
    // Neighbours take opposite signs, or they would cancel between their peaks.
    4 * (first - second + 0.7 * third)
}

fn vowel_hz(which, a, e, i, o, u) {
    a + (e - a) * clamp(which, 0, 1) + (i - e) * clamp(which - 1, 0, 1)
        + (o - i) * clamp(which - 2, 0, 1) + (u - o) * clamp(which - 3, 0, 1)
}
