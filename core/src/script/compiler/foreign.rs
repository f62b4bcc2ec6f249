//! Points from the words of Strudel, Tidal and Mercury to ours.

use super::table::Table;

/// Their words, the built-in that does the job here, and how it is written.
const WORDS: &[(&[&str], &str, &str)] = &[
    (&["s", "sound"], "sample", "`sample(\"kick snare\")` or `synth(\"saw\")`"),
    (&["n", "bank"], "sample", "`sample(\"drums:3\")` for a file, or `.degree(\"0 2 4\")` for a note"),
    (&["polySynth", "poly_synth", "voicing", "voicings"], "chords", "`.chords(\"<Cm7 F7>\")`"),
    (&["lpf", "lp", "ctf"], "lowpass", "`.lowpass(hz)`"),
    (&["lpq", "resonance", "res"], "lowpass", "`.lowpass(hz, resonance)`"),
    (&["lpenv", "lpe", "lpdecay", "lpd", "triggerFilter"], "bite", "`.bite(octaves, length_ms)`"),
    (&["hpf", "hp", "hcutoff", "hpq", "hresonance"], "highpass", "`.highpass(hz, resonance)`"),
    (&["bpf", "bp", "bandf", "bpq", "bandq"], "bandpass", "`.bandpass(hz, resonance)`"),
    (&["room", "roomsize", "rsize", "sz"], "reverb", "`.reverb(amount, seconds)`"),
    (&["delaytime", "delayfeedback", "delayfb", "echo"], "delay", "`.delay(length, feedback)`"),
    (&["distort", "dist", "overdrive"], "drive", "`.drive(amount)`"),
    (
        &["attack", "att", "decay", "dec", "sustain", "sus", "release", "rel", "env"],
        "adsr",
        "`.adsr(5, 200, 0.6, 300)`",
    ),
    (&["chorus"], "fx", "`.fx(\"chorus\")`"),
    (&["phaser"], "fx", "`.fx(\"phaser\", rate)`"),
    (&["crush", "coarse"], "fx", "`.fx(\"crush\", bits, hz)`"),
    (&["vowel"], "fx", "`.fx(\"vowel\", which)`"),
    (&["tremolo"], "fx", "`.fx(\"tremolo\", rate)`"),
    (&["compress", "compressor"], "fx", "`.fx(\"compress\")`"),
    (&["duck", "sidechain"], "fx", "`.fx(\"duck\", \"agent\")`"),
    (&["effect"], "fx", "`.fx(name)`"),
    (&["clip"], "legato", "`.legato(share)`"),
    (&["duration", "dur"], "hold", "`.hold(length)`"),
    (&["velocity", "vel", "postgain", "volume"], "gain", "`.gain(linear)`"),
    (&["slide", "portamento"], "glide", "`.glide(ms)`"),
    (&["super"], "unison", "`.unison(count, cents)`"),
    (&["fmh", "fmi"], "fm", "`.fm(ratio, index)`"),
    (&["begin", "offset"], "start", "`.start(share)`"),
    (&["cut"], "choke", "`.choke(group)`"),
    (&["loopAt"], "fit", "`.fit(length)`"),
    (&["struct", "mask", "play"], "beat", "`.beat(\"1 0 1 1\")`"),
    (&["degrade", "degradeBy", "sometimes"], "beat", "`.beat(0.5)`, or `?` after a step"),
    (&["swingBy"], "swing", "`.swing(amount, length)`"),
    (&["slowcat"], "cat", "`cat(a, b)`"),
    (&["fastcat", "sequence", "mini"], "seq", "`seq(\"a b\")`"),
    (&["early"], "late", "`.late(-1/8)` on a pattern"),
    (&["transpose"], "seq", "`seq(\"0 3 7\") + 12`"),
    (&["arrange"], "between", "`if between(0, 8) { .. }`"),
    (
        &["sine", "cosine", "saw", "square", "tri", "perlin"],
        "lfo",
        "`lfo(\"sine\", length, low, high)`, or the name of a synth in quotes",
    ),
    (&["irand"], "rand", "`floor(rand(0, 8))`"),
    (&["wchoose"], "choose", "`choose(ring, weights)`"),
    (&["euclidean"], "euclid", "`euclid(steps, hits)`"),
    (&["run"], "spread", "`spread(count)`"),
    (&["linden"], "lsystem", "`lsystem(axiom, rules, generations)`"),
    (&["setcps", "setcpm", "cpm", "cps", "bpm"], "tempo", "`tempo` in the scene, or set it in the host"),
];

/// What to write in place of a name that is not ours.
pub fn advice(name: &str, table: &Table) -> Option<String> {
    let (_, ours, written) = WORDS.iter().find(|(theirs, ..)| theirs.contains(&name))?;
    table.named(ours).next().map(|_| format!("there is no `{name}`: write {written}"))
}
