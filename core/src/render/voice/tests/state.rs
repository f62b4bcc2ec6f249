//! What may not change the sound: spans, vectors, swaps and resets.

use super::*;
use crate::dsp::measure::{difference, levels, noise, peak, tone};
use crate::sound::{KIT, SYNTHS};

/// Each parameter, and the top of its everyday range.
const PARAMS: [(Param, f64); 36] = {
    use Param::*;
    [
        (Gain, 1.5),
        (Attack, 20.0),
        (Release, 200.0),
        (Lowpass, 8000.0),
        (LowpassResonance, 0.9),
        (Bite, 3.0),
        (BiteLength, 100.0),
        (Highpass, 800.0),
        (HighpassResonance, 0.9),
        (Bandpass, 3000.0),
        (BandpassResonance, 0.9),
        (SweepPeriod, 0.5),
        (SweepFrom, 2000.0),
        (SweepTo, 9000.0),
        (SweepResonance, 0.9),
        (Drive, 5.0),
        (DelayLength, 0.02),
        (DelayFeedback, 0.5),
        (Speed, 3.0),
        (FmRatio, 5.0),
        (FmIndex, 8.0),
        (Damping, 1.0),
        (OrbitSize, 20.0),
        (OrbitShape, 1.0),
        (GrainSize, 50.0),
        (GrainDensity, 500.0),
        (GrainPosition, 1.0),
        (GrainSpray, 1.0),
        (AdsrAttack, 20.0),
        (AdsrDecay, 50.0),
        (AdsrSustain, 1.0),
        (AdsrRelease, 100.0),
        (Glide, 50.0),
        (Detune, 100.0),
        (UnisonCount, 4.0),
        (UnisonSpread, 50.0),
    ]
};

const WILD: [f64; 10] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0, -1.0, 1e-300, 1e-30, 1e300, 23_900.0, 1.0];

pub(super) fn any_sound(random: &mut Random, wild: bool) -> Sound {
    let mut sound = Sound::new(match random.below(8) {
        0 => Source::Kit(random.below(KIT.len())),
        1 => Source::Sample(random.below(4)),
        _ => Source::Synth(random.below(SYNTHS.len() + 1)),
    });
    let (notes, underfoot, given) = (random.below(10), random.below(4), random.bits() & random.bits());
    let mut number = |top: f64| if wild { WILD[random.below(WILD.len())] } else { random.between(0.0, top) };
    for (index, (param, top)) in PARAMS.into_iter().enumerate() {
        if given >> index & 1 == 1 {
            sound.set(param, number(top));
        }
    }
    sound.position = Point::new(number(32.0), number(32.0));
    (sound.velocity, sound.underfoot, sound.bends) = (number(1.0) as f32, Some(underfoot), given >> 63 == 1);
    sound.gate = (given >> 62 & 1 == 1).then(|| number(5000.0) as u32);
    sound.send = number(4.0) as f32;
    if notes < 5 {
        sound.set_pitch(number(7000.0))
    } else {
        sound.set_chord((1..notes).map(|_| number(900.0)))
    }
    sound
}

/// Events of every kind, in flurries with rests between. They depend on the seed and the time alone.
fn jam(seed: u64, wild: bool) -> impl FnMut(&mut Bank, usize, usize) {
    jam_with(seed, move |random| any_sound(random, wild))
}

/// The same with sounds of one's own.
pub(super) fn jam_with(seed: u64, sound: impl Fn(&mut Random) -> Sound) -> impl FnMut(&mut Bank, usize, usize) {
    move |bank, time, offset| {
        let mut random = Random::new(seed).fork(time as u64);
        if random.below(if time / 4000 % 3 == 2 { 5000 } else { 400 / bank.copies() }) > 0 {
            return;
        }
        let (copy, key, glide) = (random.below(bank.copies()), random.below(2) as u8, random.below(2000));
        let sound = sound(&mut random);
        without_allocating(|| match random.below(12) {
            0..3 => bank.hit(copy, offset, &sound),
            3 => bank.hold(copy, offset, key, &sound),
            4 => bank.lift(copy, offset, key),
            5..7 => bank.sustain(copy, offset, &sound, glide),
            7..9 => bank.modulate(copy, offset, &sound, glide),
            9 if key == 0 => bank.release(copy, offset),
            9 => bank.stop(copy, offset),
            _ => bank.cut(copy, offset),
        });
    }
}

fn studio(copies: usize, needs: &VoiceNeeds, rate: f64) -> Rig {
    let mut rig = Rig::new(copies, needs, rate);
    let recording = |(sample_rate, frames)| Sample::mono("", sample_rate, noise(0.5, frames)).into();
    rig.samples = [(48_000.0, 3000), (44_100.0, 20_000), (96_000.0, 1)].map(recording).into();
    rig.input = noise(0.25, 2 * SECOND);
    rig
}

fn everything() -> VoiceNeeds {
    VoiceNeeds { longest_delay: Some(0.02), ..VoiceNeeds::everything() }
}

fn any_needs(random: &mut Random) -> VoiceNeeds {
    let sounds: Vec<Sound> = (0..random.below(12)).map(|_| any_sound(random, false)).collect();
    VoiceNeeds { chords: random.below(2) == 0, longest_delay: Some(random.between(0.0, 0.05)), ..needs(&sounds) }
}

impl Rig {
    /// Puts a new bank in place, as running the code again does, and returns the old one.
    pub(super) fn swap(&mut self, copies: usize, needs: &VoiceNeeds) -> Bank {
        let mut old = std::mem::replace(&mut self.bank, Bank::new(copies, needs, self.rate, Random::new(1)));
        without_allocating(|| self.bank.adopt(&mut old));
        old
    }
}

#[test]
fn the_way_chunks_are_split_changes_no_sample() {
    for seed in 0..12 {
        let needs = VoiceNeeds {
            chords: seed % 2 == 0,
            keys: false,
            sends: seed > 7,
            widest_unison: Some(2.0),
            ..everything()
        };
        let play = |splits| {
            let mut rig = studio([1, 5, 20][seed as usize % 3], &needs, RATE);
            rig.splits = splits;
            rig.play_all(SECOND / 2, jam(seed, false)).concat()
        };
        let (whole, split) = (play(None), play(Some(Random::new(seed))));
        assert!(peak(&whole) > 0.1);
        assert_eq!(difference(&whole, &split), 0.0, "seed {seed}");
    }
}

#[test]
fn every_kind_of_vector_gives_the_same_sound() {
    let outputs = levels().into_iter().map(|level| {
        let mut rig = studio(20, &everything(), RATE);
        rig.bank.level = level;
        rig.play_all(SECOND / 2, jam(1, false)).concat()
    });
    let outputs: Vec<_> = outputs.collect();
    for output in &outputs[1..] {
        assert!(db(difference(output, &outputs[0])) < -75.0, "{}", db(difference(output, &outputs[0])));
    }
}

#[test]
fn wild_numbers_give_finite_sound_at_any_sample_rate_and_tempo() {
    for (seed, tempo) in WILD.into_iter().enumerate() {
        let mut rig = studio(8, &everything(), [22_050.0, RATE, 192_000.0][seed % 3]);
        rig.tempo = tempo;
        rig.input.iter_mut().step_by(97).zip(WILD.iter().cycle()).for_each(|(sample, &wild)| *sample = wild as f32);
        let level = peak(&rig.play_all(SECOND / 2, jam(seed as u64, true)).concat());
        assert!(level > 0.0 && level.is_finite(), "seed {seed}");
    }
}

#[test]
fn a_thousand_swaps_of_unchanged_code_change_no_sample() {
    let needs = VoiceNeeds { chords: false, keys: false, ..everything() };
    let expected = studio(2, &needs, RATE).play(1000 * CHUNK, jam(3, false));
    let mut rig = studio(2, &needs, RATE);
    let swapped = (0..1000).flat_map(|_| {
        rig.swap(2, &needs);
        rig.play(CHUNK, jam(3, false))
    });
    assert!(peak(&expected) > 0.1 && swapped.eq(expected));
}

#[test]
fn notes_and_tails_play_on_unchanged_through_a_swap_to_other_needs() {
    let effects = [(Param::Lowpass, 900.0), (Param::Drive, 2.0), (Param::DelayLength, 1.0 / 32.0)];
    for name in ["saw", "pluck", "terrain", "grain", "snare"] {
        let sound = with(named(name), &effects);
        let short = VoiceNeeds { longest_delay: Some(1.0 / 32.0), ..needs(&[sound]) };
        let expected = Rig::new(1, &short, RATE).hit(&sound, 32_000);
        for other in [VoiceNeeds::default(), VoiceNeeds::everything(), needs(&[named("sine")])] {
            let mut rig = Rig::new(1, &short, RATE);
            let before = rig.hit(&sound, 6400);
            rig.swap(3, &other);
            assert_eq!(difference(&[before, rig.listen(25_600)].concat(), &expected), 0.0, "{name}");
        }
    }
}

#[test]
fn a_swap_that_changes_the_voice_and_its_effects_makes_no_click() {
    let sounds = [
        with(note("sine", 220.0), &[(Param::Lowpass, 150.0)]),
        with(note("sine", 220.0), &[(Param::DelayLength, 1.0 / 64.0)]),
        with(note("fm", 110.0), &[(Param::Highpass, 300.0)]),
        note("terrain", 110.0),
    ];
    let mut rig = Rig::of(&sounds[..1]);
    let pieces = sounds.map(|sound| {
        rig.swap(1, &needs(&[sound]));
        rig.sustain(&sound, 6400)
    });
    assert!(pieces.iter().all(|piece| peak(&piece[3200..]) > 0.05));
    assert_no_click(&pieces.concat());
}

#[test]
fn copies_that_a_swap_leaves_behind_go_on_sounding_in_the_old_bank() {
    let sounds = [note("sine", 300.0), note("sine", 500.0)];
    let mut rig = Rig::new(2, &needs(&sounds), RATE);
    (0..2).for_each(|copy| rig.bank.sustain(copy, 0, &sounds[copy], 0));
    rig.listen(6400);
    let old = rig.swap(1, &VoiceNeeds::everything());
    assert!(tone(&rig.listen(6400), 300.0 / RATE) > 0.249);
    rig.bank = old;
    let left = rig.play_all(6400, |_, _, _| {});
    assert!(peak(&left[0]) == 0.0 && tone(&left[1], 500.0 / RATE) > 0.249);
}

#[test]
fn a_reset_gives_a_new_bank_whatever_it_played_and_adopted() {
    for seed in 0..6 {
        let (mut rig, mut random) = (studio(3, &everything(), RATE), Random::new(seed));
        for _ in 0..8 {
            rig.play_all(2000, jam(seed, false));
            // What is left in the old bank has to stay playable too.
            let old = rig.swap(1 + random.below(5), &any_needs(&mut random));
            let new = std::mem::replace(&mut rig.bank, old);
            rig.play_all(640, jam(seed, false));
            rig.bank = new;
        }
        let needs = VoiceNeeds { chords: false, keys: false, longest_delay: Some(0.0), ..VoiceNeeds::everything() };
        rig.swap(3, &needs);
        rig.play_all(6400, jam(seed, false));
        rig.bank.hit(0, 0, &named("saw"));
        without_allocating(|| rig.bank.reset());
        rig.frame = 0;
        let expected = studio(3, &needs, RATE).play_all(SECOND / 2, jam(seed + 9, false)).concat();
        assert_eq!(difference(&rig.play_all(SECOND / 2, jam(seed + 9, false)).concat(), &expected), 0.0, "{seed}");
    }
}

#[test]
fn memory_is_taken_only_for_what_is_needed() {
    let bytes = |needs: &VoiceNeeds| {
        let bank = |copies| Bank::new(copies, needs, RATE, Random::new(1)).total_bytes();
        // Scratch stops growing at 16 copies, and lanes come in groups of as many.
        bank(16) + (bank(32) - bank(16)) * (1024 / 16 - 1)
    };
    let plain = bytes(&needs(&[named("sine")]));
    assert!(plain < 1024 * 8192);
    let echoing = needs(&[with(named("sine"), &[(Param::DelayLength, 0.25)])]);
    // A quarter note at 40 bpm.
    let short = bytes(&VoiceNeeds { longest_delay: Some(0.25), ..echoing });
    let long = bytes(&VoiceNeeds { longest_delay: Some(0.5), ..echoing });
    assert!(((long - short) / 1024 / size_of::<f32>()).abs_diff(72_000) < 2);
    assert!(short < plain + 1024 * 72_002 * size_of::<f32>());
}

#[test]
fn a_bank_is_counted_cloned_adopted_and_reset_whole() {
    for seed in 0..3 {
        let new = || Bank::new(3, &everything(), RATE, Random::new(1));
        crate::state::check(new, |bank, turn| {
            let mut rig = studio(0, &everything(), RATE);
            rig.frame = turn * 6400;
            std::mem::swap(&mut rig.bank, bank);
            let output = rig.play_all(6400, jam(seed, false));
            std::mem::swap(&mut rig.bank, bank);
            output
        });
    }
}
