//! Banks with more than one channel.

use super::*;
use crate::dsp::measure::{difference, peak, tone};

#[test]
fn each_note_keeps_its_own_send_and_the_channels_add_up_to_the_whole_sound() {
    let sounds = [(300.0, 2.0), (500.0, 0.0)].map(|(hz, send)| {
        let mut sound = with(note("sine", hz), &[(Param::Lowpass, 20_000.0)]);
        (sound.gate, sound.send) = (Some(SECOND as u32), send);
        sound
    });
    let play = |sends| {
        Rig::new(1, &VoiceNeeds { sends, ..needs(&sounds) }, RATE).play_all(24_000, |bank, time, offset| {
            if time == 0 || time == 1000 {
                bank.hit(0, offset, &sounds[time / 1000]);
            }
        })
    };
    let (whole, channels) = (play(false), play(true));
    let sent = &channels[1][4800..];
    assert!((tone(sent, 300.0 / RATE) - 0.125).abs() < 1e-3 && tone(sent, 500.0 / RATE) < 1e-5);
    let sum = Vec::from_iter(channels[0].iter().zip(&channels[1]).map(|(dry, sent)| dry + sent));
    assert!(difference(&sum, &whole[0]) < 1e-6);
}

#[test]
fn a_send_is_the_same_share_of_a_driven_note() {
    let mut sound = with(note("saw", 110.0), &[(Param::Drive, 20.0)]);
    sound.send = 1.0;
    let mut rig = Rig::new(1, &VoiceNeeds { sends: true, ..needs(&[sound]) }, RATE);
    rig.bank.hit(0, 0, &sound);
    let sent = rig.play_all(6400, |_, _, _| {}).remove(1);
    assert!(difference(&sent, &Vec::from_iter(struck(sound, 6400).iter().map(|sample| sample / 4.0))) < 1e-6);
}

#[test]
fn a_mono_synth_is_the_same_on_both_sides_of_a_stereo_bank() {
    let sound = with(note("saw", 110.0), &[(Param::Lowpass, 900.0), (Param::DelayLength, 1.0 / 64.0)]);
    let mut rig = Rig::new(2, &VoiceNeeds { stereo: true, ..needs(&[sound]) }, RATE);
    rig.bank.hit(1, 0, &sound);
    let planes = rig.play_all(6400, |_, _, _| {});
    assert!(peak(&planes[0]) == 0.0 && peak(&planes[2]) == 0.0);
    let half = Vec::from_iter(struck(sound, 6400).iter().map(|sample| sample / 2.0));
    assert!(planes[1] == half && planes[3] == half);
}
