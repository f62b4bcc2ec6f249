import("stdfaust.lib");

freq = hslider("freq", 440, 20, 20000, 0.001);
gate = button("gate");

clip(sound) = held - held * held * held / 3 with { held = max(-1, min(1, sound)); };
saws = os.sawtooth(freq) + os.sawtooth(freq * 1.007);
process = clip(fi.resonlp(1800, 1.15, 1, saws) * en.adsr(0.002, 0.08, 0.5, 0.031, gate));
