fn voice(freq, gate) {
    let back = delayed(state.string, 1 / freq - 1.5 / sample_rate);
    state.string = noise() * adsr(gate, 0.1, 5, 0, 1) + 0.495 * (back + state.back);
    state.back = back;
    state.string * adsr(gate, 0.1, 1, 1, 31)
}
