import("stdfaust.lib");

freq = hslider("freq", 440, 20, 20000, 0.001);
gate = button("gate");

operator(hz, shift) = sin(2 * ma.PI * os.lf_sawpos(hz) + shift);
level = en.adsr(0.002, 0.08, 0.5, 0.031, gate);
process = level * operator(freq, 2 * level * operator(2 * freq, 1.5 * operator(3 * freq, operator(7 * freq, 0))));
