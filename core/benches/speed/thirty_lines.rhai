fn lead(freq, gate, cutoff) {
    let level = adsr(gate, 3, 200, 0.6, 120);
    let sweep = adsr(gate, 1, 150, 0, 50);
    let vibrato = 2 ** (sine(5.5) * follow(gate, 400, 10) / 96);
    let hz = freq * vibrato;
    let saws = 0;
    for voice in 0..7 {
        saws += saw(hz * (1 + (voice - 3) * 0.003)) / 7;
    }
    let sub = pulse(hz / 2, 0.5 + 0.2 * triangle(0.7));
    let bell = sin(TAU * phasor(hz) + 3 * sweep * sine(3.5 * hz));
    let breath = bandpass(noise(), 4 * hz, 0.8) * sweep;
    let mix = saws + 0.3 * sub + 0.2 * bell + breath;
    let open = cutoff * 2 ** (3 * sweep);
    let sound = ladder(tanh(2 * mix), open, 0.250);
    let turn = 0.6 * sine(0.3);
    for stage in 0..4 {
        let passed = turn * sound + state.held[stage];
        state.held[stage] = sound - turn * passed;
        sound = passed;
    }
    let echo = lowpass(delayed(state.echo, 0.03), 3000, 0);
    state.echo = sound + 0.4 * echo;
    if freq > 1000 {
        sound *= 1000 / freq;
    }
    let wide = delayed(sound, 0.012 + 0.002 * sine(0.8));
    sound = highpass(sound + 0.5 * wide + 0.3 * echo, 30, 0);
    sound * level
}
synth("lead", 400).note(0, 1);
