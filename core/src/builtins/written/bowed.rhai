// A bowed string moves as a saw. Its body adds resonances, the bow a hiss, and the hand a late vibrato.
fn bowed(freq, gate, vibrato, pressure) {
    let bow = adsr(gate, 90, 0, 1, 220);
    let cents = vibrato * adsr(gate, 600, 0, 1, 220) * sine(5.6) + 20 * lowpass(noise(), 12, 0);
    let string = saw(freq * 2 ** (cents / 1200));
    let force = clamp(pressure, 0, 1);
    let bowing = lowpass(string * (1 + 0.25 * force * noise()), freq + 1200 + 5000 * force * bow, 0);
    let body = bandpass(bowing, 280, 0.9) + bandpass(bowing, 470, 0.92) + 1.6 * bandpass(bowing, 2600, 0.6);
    0.8 * (bowing + body) * bow
}
