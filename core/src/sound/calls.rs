//! The calls whose arguments are plain numbers that shape a sound. Each is one row.
//!
//! A row gives the call's name and aliases; for each argument its [`Param`](super::Param), name, unit, default and
//! range; and its group, help and example. The parameters, the built-in, its place in the reference and what the
//! compiler allocates for it all follow from that. Every argument but the first is optional.

/// Hands the rows to the macro `$then`. After the `@` come the parameters of calls that have code of their own.
macro_rules! voice_calls {
    ($then:ident) => { $then! {
    "speed" [] (Speed "ratio" "" = 1.0, -16.0, 16.0)
        "Pitch", "How fast a sample or a grain plays. Negative is backwards.",
        "sample(\"snare\").time(1/4).speed([1, 2, 0.5, -1]);";
    "glide" [] (Glide "ms" "ms" = 0.0, 0.0, 60_000.0)
        "Pitch", "Slides from the last pitch in this time. A note that touches the last one is tied to it.",
        "synth(\"saw\").time(1/8).note([0, 0, 12, 3], 0).glide([0, 0, 60, 0]).lowpass(900, 0.6);";
    "detune" [] (Detune "cents" "cents" = 0.0, -4800.0, 4800.0)
        "Pitch", "Moves the pitch by hundredths of a semitone, outside the scale.",
        "synth(\"triangle\").note(0, 2).detune(20 * sin(30 * secs));";
    "unison" [] (UnisonCount "count" "1 to 8" = 1.0, 1.0, 8.0; UnisonSpread "cents" "cents" = 20.0, 0.0, 2400.0)
        "Pitch", "Plays each note so many times, with so many cents from the lowest to the highest.",
        "synth(\"saw\").note(0, 1).unison(7, 35).lowpass(2500);";
    "bend" [] (BendRange "semitones" "" = 2.0, -96.0, 96.0)
        "Pitch", "With `.keys`: how far the pitch wheel bends, whatever the keyboard says. 0 is not at all.",
        "synth(\"saw\").keys().bend(12);";
    "pressure" [] (Pressure "amount" "0 to 1" = 0.0, 0.0, 1.0)
        "Shape", "With `.keys`: how much of each note's level follows the pressure on its own key.",
        "synth(\"triangle\").keys().pressure(0.7);";
    "timbre" [] (Timbre "octaves" "" = 6.0, 0.0, 10.0)
        "Shape", "With `.keys`: a low-pass for each note, which its key's timbre opens from its pitch to so many octaves above.",
        "synth(\"saw\").keys().timbre(6);";
    "shape" ["envelope"] (
        /// A negative attack takes the envelope away from a sound that ends by itself.
        Attack "attack_ms" "ms" = 2.0, -1.0, 60_000.0;
        Release "release_ms" "ms" = 250.0, 0.0, 60_000.0
    )
        "Shape", "The envelope of each hit. With an attack of -1 a sample plays to its end.",
        "synth(\"saw\").time(1/4).note(0, 1).shape(80, 300);";
    "adsr" [] (
        AdsrAttack "attack_ms" "ms" = 2.0, 0.0, 60_000.0;
        AdsrDecay "decay_ms" "ms" = 200.0, 0.0, 60_000.0;
        AdsrSustain "sustain" "0 to 1" = 0.7, 0.0, 1.0;
        AdsrRelease "release_ms" "ms" = 80.0, 0.0, 60_000.0
    )
        "Shape", "An envelope that rises, falls to the sustain level, stays while the note is held, and is released.",
        "synth(\"saw\").time(1/2).note([0, 5], 2).adsr(300, 400, 0.7, 900).lowpass(1800);";
    "gain" ["amp"] (Gain "linear" "" = 1.0, 0.0, 16.0)
        "Shape", "The level: 1 is normal, 0.5 is 6 dB less.",
        "sample(\"hat\").time(1/16).gain([1, 0.3, 0.6, 0.3]);";
    "lowpass" ["cutoff"] (
        Lowpass "hz" "Hz" = 1200.0, 10.0, 96_000.0;
        LowpassResonance "resonance" "0 to 1" = 0.0, 0.0, 1.0
    )
        "Shape", "Takes away the highs.",
        "synth(\"saw\").time(1/8).lowpass([300, 900, 2400], 0.6);";
    "bite" [] (
        /// Giving it turns the low-pass on.
        Bite "octaves" "" = 2.0, -8.0, 8.0;
        BiteLength "length_ms" "ms" = 200.0, 1.0, 60_000.0
    )
        "Shape", "An envelope for the low-pass: each hit opens it by so many octaves, and it closes in this time.",
        "synth(\"saw\").time(1/16).lowpass(200, 0.7).bite([4, 2, 1], 150);";
    "highpass" [] (
        Highpass "hz" "Hz" = 300.0, 10.0, 96_000.0;
        HighpassResonance "resonance" "0 to 1" = 0.0, 0.0, 1.0
    )
        "Shape", "Takes away the lows.",
        "synth(\"noise\").time(1/8).shape(1, 40).highpass(6000);";
    "bandpass" [] (
        Bandpass "hz" "Hz" = 1000.0, 10.0, 96_000.0;
        BandpassResonance "resonance" "0 to 1" = 0.5, 0.0, 1.0
    )
        "Shape", "Keeps one band.",
        "synth(\"noise\").bandpass(900 + 600 * sin(secs), 0.8);";
    "filter" [] (
        SweepPeriod "period" "whole notes" = 1.0, 1.0 / 256.0, 1024.0;
        SweepFrom "hz1" "Hz" = 200.0, 10.0, 96_000.0;
        SweepTo "hz2" "Hz" = 3000.0, 10.0, 96_000.0;
        SweepResonance "resonance" "0 to 1" = 0.4, 0.0, 1.0
    )
        "Shape", "A low-pass that sweeps from one cutoff to the other and back, in time with the song.",
        "synth(\"saw\").time(1/16).filter(3/4, 1500, 400, 0.4);";
    "fm" [] (FmRatio "ratio" "" = 2.0, 0.0, 32.0; FmIndex "index" "radians" = 2.0, 0.0, 32.0)
        "Timbre", "The modulator of the `fm` synth: its frequency over the note's, and its depth.",
        "synth(\"fm\").time(1/4).note([0, 7], 2).fm(3.5, 2).shape(1, 900);";
    "damping" [] (Damping "amount" "0 to 1" = 0.4, 0.0, 1.0)
        "Timbre", "How muted the string of the `pluck` synth is.",
        "synth(\"pluck\").time(1/8).note([0, 3, 7], 2).damping([0.1, 0.8]);";
    "orbit" [] (OrbitSize "size" "cells" = 4.0, 0.0, 1024.0; OrbitShape "shape" "0 to 1" = 0.0, 0.0, 1.0)
        "Timbre", "The path of the `terrain` synth round the agent: its radius, and from a circle to a figure of eight.",
        "vx = 1;\nsynth(\"terrain\").note(0, 1).orbit(6, 0.3);";
    "grains" [] (GrainSize "size_ms" "ms" = 80.0, 2.0, 1000.0; GrainDensity "per_second" "" = 40.0, 0.1, 1000.0)
        "Timbre", "How long and how dense the grains of the `grain` synth are.",
        "synth(\"grain\").grains(120, 30);";
    "position" [] (GrainPosition "start" "0 to 1" = 0.0, 0.0, 1.0; GrainSpray "spray" "0 to 1" = 0.2, 0.0, 1.0)
        "Timbre", "Where in the sample grains start, and how much later they may.",
        "synth(\"grain\").position(fract(secs / 8), 0.05);";
    "oscillators" [] (
        Oscillators "count" "1 to 16" = 7.0, 1.0, 16.0;
        OscillatorSpacing "apart" "semitones" = 0.1, -24.0, 24.0
    )
        "Timbre", "How many sines a note of the `kuramoto` synth has, and the interval from each to the next.",
        "synth(\"kuramoto\").note(0, 2).oscillators(5, 7).coupling(900 * knob(1));";
    "coupling" [] (Coupling "hz" "Hz" = 0.0, -20_000.0, 20_000.0)
        "Timbre", "How hard those sines pull on each other, within a note and among the copies.",
        "synth(\"kuramoto\").note(0, 2).coupling(3 + 3 * sin(secs));";
    "channel" [] (InputChannel "n" "1 to 4" = 1.0, 1.0, 4.0)
        "Timbre", "One channel of the `input` synth: 1 and 2 are the main input, and 3 and 4 the sidechain. With `.width`, \
         the pair that it is in.",
        "synth(\"input\").channel(3).lowpass(900);";
    "drive" [] (Drive "amount" "0 to 100" = 0.0, 0.0, 100.0)
        "Effects", "Overdrive: 1 is warm, 10 is rude.",
        "synth(\"triangle\").time(1/8).drive(4);";
    "delay" [] (
        /// A length above zero turns the delay on.
        DelayLength "length" "whole notes" = 3.0 / 16.0, 0.0, 1024.0;
        DelayFeedback "feedback" "0 to 1" = 0.4, 0.0, 0.99
    )
        "Effects", "Echoes in time with the song.",
        "synth(\"pluck\").time(1/2).note(0, 3).delay(3/16, 0.5);";

    "start" [] (Start "share" "0 to 1" = 0.0, 0.0, 1.0)
        "Samples", "Where in the sample to start. After the end, it plays backwards.",
        "sample(\"snare\").time(1/8).start([0, 0.1, 0.3]);";
    "end" [] (End "share" "0 to 1" = 1.0, 0.0, 1.0)
        "Samples", "Where in the sample to stop.",
        "sample(\"snare\").time(1/8).end([1, 0.1, 0.2]);";
    "slice" [] (Slices "count" "" = 1.0, 1.0, 65_536.0; Slice "index" "from 0" = 0.0, -1e7, 1e7)
        "Samples", "Plays one of so many equal slices. The index wraps.",
        "sample(\"clap\").time(1/16).slice(8, [0, 1, 0, 2]);";
    "onset" [] (Onset "index" "from 0" = 0.0, -1e7, 1e7)
        "Samples", "Plays from one of a file's transients to the next. The index wraps.",
        "sample(\"clap\").time(1/8).onset([0, 2, 1]);";
    "fit" [] (Fit "length" "whole notes" = 0.0, 0.0, 4096.0)
        "Samples", "Sets the speed so that the whole sample lasts this long at any tempo. 0 is off.",
        "sample(\"tom\").fit(1/4);";
    "stretch" [] (Stretch "length" "whole notes" = 0.0, 0.0, 4096.0)
        "Samples", "Makes the whole sample last this long at any tempo, and keeps its pitch. 0 is off.",
        "sample(\"tom\").time(1/2).stretch(1/2);";
    "root" [] (Root "midi" "MIDI note" = 60.0, -120.0, 240.0)
        "Samples", "The note at which the sample plays as recorded. The file's own is the default, or else 60.",
        "sample(\"tom\").time(1/8).root(45).pitch([45, 52, 57]);";
    "looping" [] (LoopStart "start" "0 to 1" = 0.0, 0.0, 1.0; LoopEnd "end" "0 to 1" = 1.0, 0.0, 1.0)
        "Samples", "Repeats this part of the sample while the note lasts. The file's own loop is the default.",
        "sample(\"snare\").time(1/2).looping(0, 0.1).shape(1, 600);";
    "choke" [] (Choke "group" "from 1" = 0.0, 0.0, 65_536.0)
        "Samples", "Each hit fades out the earlier samples of its group, in any voice or agent. 0 is no group.",
        "sample([\"openhat\", \"hat\"]).time(1/16).choke(1);";
    "width" [] (Width "amount" "-1 to 1" = 1.0, -1.0, 1.0)
        "Samples", "How far apart the channels of a stereo sample or of the input are: 1 is left and right, 0 is mono, and -1 swaps them.",
        "sample(\"hat\").time(1/8).width(0.5);";
    "pan" [] (Pan "side" "-1 to 1" = 0.0, -1.0, 1.0)
        "Effects", "Turns the voice round the listener at the same distance, by up to a quarter turn to the left or right.",
        "sample(\"hat\").time(1/8).pan([-1, 1]);";
    @
    "mono" (Mono "glide_ms" = 0.0, 0.0, 60_000.0);
    "record" (Take "name" = 0.0, 0.0, 1e7; TakeLength "length" = 1.0, 1.0 / 1024.0, 4096.0);
    "random_fill" (
        /// Giving a seed fills the heap with random bytes.
        FillSeed "seed" = 0.0, -1e9, 1e9;
        /// It stands for the scene's seed.
        FillSalt "salt" = 0.0, 0.0, 1e9;
        FillHighest "highest" = 24.0, 0.0, 255.0
    );
    "probe" (ProbeDepth "depth" = 0.0, 0.0, 7.0; ProbeCounter "counter" = 0.0, 0.0, 1.0);
    "share" (SharedHeap "heap" = 0.0, 0.0, 255.0; SharedAddress "address" = 0.0, 0.0, 255.0);
    "modulator" (
        ModulatorAddress "address" = 0.0, 0.0, 255.0;
        ModulatorRate "hz" = 0.0, 0.0, 1e9;
        ModulatorOctaves "octaves" = 1.0, -8.0, 8.0;
        ModulatorLevel "level" = 0.0, 0.0, 1.0
    );
    }};
}

pub(crate) use voice_calls;
