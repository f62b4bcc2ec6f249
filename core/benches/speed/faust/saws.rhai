fn clip(sound) { let held = clamp(sound, -1, 1); held - held * held * held / 3 }
fn voice(freq, gate) {
    let saws = saw(freq) + saw(freq * 1.007);
    clip(lowpass(saws, 1800, 0.4) * adsr(gate, 2, 80, 0.5, 31))
}
