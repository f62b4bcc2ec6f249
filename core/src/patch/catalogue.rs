//! The units that a written synth or effect can call, for help and completion.

/// One way to call a unit.
#[derive(Clone, Copy, Debug)]
pub struct UnitDoc {
    /// What is typed.
    pub name: &'static str,
    /// The names of its arguments.
    pub params: &'static [&'static str],
    /// One line.
    pub help: &'static str,
    /// A complete snippet.
    pub example: &'static str,
}

/// A row whose example is a synth with this body.
macro_rules! unit {
    ($name:literal $params:tt, $help:literal, $body:literal) => {
        UnitDoc {
            name: $name,
            params: &$params,
            help: $help,
            example: concat!("fn tone(freq, gate) { ", $body, " }\nsynth(\"tone\").note(\"0 3 7 12\");"),
        }
    };
}

/// All of them.
#[rustfmt::skip]
pub const UNITS: &[UnitDoc] = &[
    unit!("sine" ["hz"], "A sine from -1 to 1.", "sine(freq)"),
    unit!("saw" ["hz"], "A band-limited sawtooth.", "saw(freq) - saw(freq * 1.005)"),
    unit!("square" ["hz"], "A band-limited square wave.", "square(freq) / 2"),
    unit!("pulse" ["hz", "width"], "A band-limited pulse, at 1 for this share of each cycle and at -1 for the rest.",
        "pulse(freq, 0.5 + 0.3 * sine(2)) / 2"),
    unit!("triangle" ["hz"], "A band-limited triangle wave.", "triangle(freq)"),
    unit!("phasor" ["hz"], "A plain ramp from 0 up to 1 in each cycle, which starts at 0.",
        "sin(TAU * phasor(freq) + 2 * sine(2 * freq))"),
    unit!("noise" [], "White noise, different for each note and each call.", "bandpass(noise(), freq, 1) * 8"),
    unit!("adsr" ["gate", "a", "d", "s", "r"],
        "An envelope that opens while `gate` is above 0. Attack, decay and release are in ms; the sustain is a level.",
        "sine(freq) * adsr(gate, 5, 200, 0.3, 400)"),
    unit!("lowpass" ["sound", "hz", "resonance"], "A two-pole low-pass filter. The resonance is from 0 to 1.",
        "lowpass(saw(freq), 3 * freq, 0.5)"),
    unit!("highpass" ["sound", "hz", "resonance"], "A two-pole high-pass filter. The resonance is from 0 to 1.",
        "highpass(saw(freq), 3 * freq, 0.5)"),
    unit!("bandpass" ["sound", "hz", "resonance"], "A two-pole band-pass filter, with a gain of 1 at its centre.",
        "bandpass(saw(freq), 3 * freq, 0.5)"),
    unit!("ladder" ["sound", "hz", "resonance"],
        "A four-pole low-pass filter. Resonance thins the bass, and above 1 the filter sings by itself.",
        "ladder(saw(freq), 1200, 0.7) * 2"),
    unit!("delayed" ["sound", "seconds"], "The sound as it was so long ago. The time may move.",
        "state.y = noise() * adsr(gate, 0, 5, 0, 1) + 0.98 * delayed(state.y, 1 / freq); state.y"),
    unit!("follow" ["sound", "attack_ms", "release_ms"], "The level of a sound, which rises and falls in these times.",
        "sine(freq) * follow(gate, 20, 100)"),
    unit!("latch" ["sound", "trigger"], "Holds the value that the sound had when the trigger last rose above 0.",
        "lowpass(saw(freq), 1500 + 1000 * latch(noise(), square(12)), 0.7)"),
    unit!("saturate" ["sound"], "A soft limit at -1 and 1 that does not alias. It is 5 frames late.",
        "saturate(8 * sine(freq)) / 2"),
    unit!("saturate" ["sound", "push", "wet", "dry"], "`wet * saturate(push * sound) + dry * sound`, with both in time.",
        "saturate(sine(freq), 8, 0.4, 0.4)"),
    unit!("wavefold" ["sound"], "Folds a sound back at -1 and 1, as a sine does, without aliases. It is 5 frames late.",
        "wavefold(sine(freq) * (3 + 2 * sine(1)))"),
    unit!("wavefold" ["sound", "push", "wet", "dry"], "`wet * wavefold(push * sound) + dry * sound`, with both in time.",
        "wavefold(sine(freq), 5, 0.4, 0.4)"),
    unit!("staircase" ["sound"], "Rounds a sound to whole numbers, without aliases. It is 5 frames late.",
        "staircase(3 * sine(freq)) / 3"),
    unit!("staircase" ["sound", "push", "wet", "dry"], "`wet * staircase(push * sound) + dry * sound`, with both in time.",
        "staircase(sine(freq), 2, 0.25, 0.5)"),
    unit!("read" ["sample_name", "share"], "A sample at a share of its length, from 0 to 1 and round again.",
        "read(\"snare\", phasor(freq / 100))"),
    unit!("cell" ["x", "y"], "The terrain as a smooth surface through the centres of its cells.",
        "sine(freq) * (1 + cell(x + 4 * sine(3), y)) / 2"),
    UnitDoc {
        name: "output",
        params: &["agent_name"],
        help: "That agent's sound, one chunk of 64 frames late.",
        example: "fn ring(sound, name) { sound * output(name) * 4 }\nsynth(\"saw\").note(0);",
    },
];
