fn operator(hz, shift) { sin(TAU * phasor(hz) + shift) }
fn voice(freq, gate) {
    let level = adsr(gate, 2, 80, 0.5, 31);
    level * operator(freq, 2 * level * operator(2 * freq, 1.5 * operator(3 * freq, operator(7 * freq, 0))))
}
