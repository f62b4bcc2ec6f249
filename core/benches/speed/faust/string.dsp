import("stdfaust.lib");

freq = hslider("freq", 440, 20, 20000, 0.001);
gate = button("gate");

damp(back) = 0.495 * (back + back');
string = + ~ (de.fdelay3(4096, ma.SR / freq - 1.5) : damp);
process = string(no.noise * en.adsr(0.0001, 0.005, 0, 0.001, gate)) * en.adsr(0.0001, 0.001, 1, 0.031, gate);
