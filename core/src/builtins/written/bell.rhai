// The partials of a church bell: hum, prime, minor third, fifth, octave and above. It rings on after its step.
fn bell(freq, gate, ring_ms) {
    // It stays at 1 when the gate closes.
    let struck = latch(1, gate);
    let sum = 0;
    // Each is its ratio, its level, and its share of the ringing time.
    for partial in [
        [0.5, 0.25, 1], [1, 0.6, 0.8], [1.004, 0.12, 0.7], [1.2, 0.25, 0.5], [1.5, 0.1, 0.35],
        [2, 0.4, 0.4], [2.5, 0.12, 0.2], [3, 0.2, 0.15], [4.2, 0.12, 0.08], [5.4, 0.07, 0.04],
    ] {
        let hz = freq * partial[0];
        let audible = clamp(9 - 20 * hz / sample_rate, 0, 1);
        sum += partial[1] * audible * sine(hz) * adsr(struck, 2, ring_ms * partial[2], 0, 0) ** 2;
    }
    1.2 * sum
}
