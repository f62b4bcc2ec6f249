//! Wavefolk FX on an audio track.

use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::tail::{PluginTail, TailLength};
use vst3::Steinberg::Vst::IAudioProcessorTrait;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::kIsBypass;
use vst3::Steinberg::Vst::SpeakerArr::{kMono, kStereo};
use wavefolk_hosts::audio::{Audio, amplitude, assert_same, minus, peak, sine};
use wavefolk_hosts::built::Built;
use wavefolk_hosts::clap::{Block, Clap, Input, Position};
use wavefolk_hosts::need;
use wavefolk_hosts::plugin::Plugin;
use wavefolk_hosts::scenes::{flat, tone};
use wavefolk_hosts::vst3::Vst3;

const RATE: f64 = 48_000.0;
const FRAMES: usize = 24_000;
const HERTZ: [f64; 4] = [300.0, 1100.0, 1900.0, 2700.0];

/// A tone of its own on each channel of the main input and of the sidechain.
fn tones(level: f64) -> [Vec<f32>; 4] {
    HERTZ.map(|hertz| sine(hertz, level, RATE, FRAMES))
}

/// A new instance, on the scene that it opens with.
fn effect(built: &Built, layout: &str) -> Clap {
    let mut clap = Clap::of(built, Plugin::Effect);
    clap.select_layout(layout);
    clap.activate(RATE);
    clap
}

/// `moves` are a frame, a parameter's name and its position.
fn play(clap: &mut Clap, playing: bool, inputs: &[Vec<f32>; 4], moves: &[(usize, &str, f64)]) -> Audio {
    const BLOCK: usize = 480;
    let moves =
        Vec::from_iter(moves.iter().map(|&(frame, name, to)| (frame, Input::Parameter(clap.parameter(name), to))));
    for start in (0..inputs[0].len()).step_by(BLOCK) {
        let within = moves.iter().filter(|(frame, _)| (start..start + BLOCK).contains(frame));
        let events = Vec::from_iter(within.map(|(frame, event)| (frame - start, *event)));
        let position = Some(Position { playing, ..Position::start(120.0) }.after(start, RATE));
        let block = Block { frames: BLOCK, position, events: &events, ..Block::default() };
        clap.process_channels(block, inputs.each_ref().map(|channel| &channel[start..]));
    }
    clap.take().audio
}

/// The level within a few hertz, which is as far as Doppler takes a tone here.
fn level(sound: &[f32], hertz: f64) -> f64 {
    amplitude(&sound[sound.len() - 2400..], hertz, RATE)
}

#[test]
fn it_opens_on_a_scene_that_keeps_left_and_right_apart_whether_the_host_plays_or_stands() {
    let built = need!(Built::find());
    for playing in [true, false] {
        let output = play(&mut effect(&built, "Stereo"), playing, &tones(0.2), &[]);
        for side in 0..2 {
            let (own, other) = (level(&output[side], HERTZ[side]), level(&output[side], HERTZ[1 - side]));
            assert!((0.1..0.3).contains(&own) && own > 2.0 * other, "{own} and {other}");
            assert!(level(&output[side], HERTZ[2 + side]) < 1e-3, "the sidechain is heard");
            assert!(peak(&minus(&output[side], &tones(0.2)[side])) > 0.05, "the input has only passed through");
        }
    }
}

#[test]
fn each_channel_of_the_inputs_reaches_its_voice_in_every_plugin() {
    let built = need!(Built::find());
    for (channel, plugin) in (0..4).zip(Plugin::ALL.into_iter().cycle()) {
        let scene = flat(&[("a", &format!(r#"synth("input").channel({});"#, channel + 1))]);
        let mut clap = Clap::of(&built, plugin).with(&built.state(&scene));
        clap.stems = 0;
        let output = play(&mut clap, true, &tones(0.2), &[]);
        assert_eq!(HERTZ.map(|hertz| level(&output[0], hertz) > 1e-3), [0, 1, 2, 3].map(|it| it == channel));
    }
}

#[test]
fn at_a_mix_of_0_the_output_is_the_input_even_over_full_scale() {
    let inputs = tones(1.5);
    let output = play(&mut effect(&need!(Built::find()), "Stereo"), true, &inputs, &[(0, "Mix", 0.0)]);
    assert!(output == inputs[..2]);
}

#[test]
fn the_mix_blends_in_proportion_and_is_saved() {
    let (built, inputs) = (need!(Built::find()), tones(0.2));
    let wet = play(&mut effect(&built, "Stereo"), true, &inputs, &[]);
    let blend =
        |(wet, dry): (&Vec<f32>, &Vec<f32>)| wet.iter().zip(dry).map(|(wet, dry)| 0.25 * wet + 0.75 * dry).collect();
    let expected: Audio = wet.iter().zip(&inputs).map(blend).collect();
    let mut clap = effect(&built, "Stereo");
    assert_same(&play(&mut clap, true, &inputs, &[(0, "Mix", 0.25)]), &expected, -120.0);
    let mut reopened = Clap::of(&built, Plugin::Effect).with(&clap.save());
    assert_same(&play(&mut reopened, true, &inputs, &[]), &expected, -120.0);
}

#[test]
fn the_hosts_bypass_fades_to_the_input_and_back_to_a_scene_that_has_gone_on() {
    let (built, inputs) = (need!(Built::find()), tones(0.2));
    let wet = play(&mut effect(&built, "Stereo"), true, &inputs, &[]).remove(0);
    let mut clap = effect(&built, "Stereo");
    let output = play(&mut clap, true, &inputs, &[(8001, "Bypass", 1.0), (16_001, "Bypass", 0.0)]).remove(0);
    assert!(output[9000..16_000] == inputs[0][9000..16_000] && output[17_000..] == wet[17_000..]);
    let roughness =
        |sound: &[f32]| peak(&Vec::from_iter(sound[4800..].windows(3).map(|it| it[0] - 2.0 * it[1] + it[2])));
    assert!(roughness(&output) < 1.1 * roughness(&wet).max(roughness(&inputs[0])));

    let (parameters, plugin) = (clap.extension::<PluginParams>(), clap.instance.plugin_handle());
    for index in 0..parameters.count(&plugin) {
        let mut buffer = ParamInfoBuffer::new();
        let info = parameters.get_info(&plugin, index, &mut buffer).unwrap();
        assert_eq!(info.flags.contains(ParamInfoFlags::IS_BYPASS), info.name == b"Bypass");
    }
    assert_ne!(Vst3::of(&built, Plugin::Effect).parameter("Bypass").flags & kIsBypass, 0);
}

#[test]
fn a_mono_track_gets_what_a_stereo_one_would_with_its_sound_on_both_sides() {
    let built = need!(Built::find());
    let mut inputs = tones(0.2);
    inputs[1] = inputs[0].clone();
    let stereo = play(&mut effect(&built, "Stereo"), true, &inputs, &[]);
    let mean = vec![Vec::from_iter(stereo[0].iter().zip(&stereo[1]).map(|(left, right)| (left + right) / 2.0))];
    assert_same(&play(&mut effect(&built, "Mono to stereo"), true, &inputs, &[]), &stereo, -120.0);
    assert_same(&play(&mut effect(&built, "Mono"), true, &inputs, &[]), &mean, -120.0);
    assert!(play(&mut effect(&built, "Mono"), true, &inputs, &[(0, "Mix", 0.0)]) == inputs[..1]);

    for sidechain in [kMono, kStereo] {
        let mut vst3 = Vst3::of(&built, Plugin::Effect);
        assert_eq!(vst3.arrange(&[kMono, sidechain], kMono), (true, kMono));
        vst3.activate();
        let mut output = vec![f32::NAN; 4800];
        vst3.process(4800, vec![Some(vec![Some(&mut inputs[0][..4800])])], Some(vec![Some(&mut output)]), (0, &[]));
        assert_same(&vec![output], &vec![mean[0][..4800].to_vec()], -100.0);
    }
}

#[test]
fn the_tail_that_it_reports_follows_the_scene_and_outlasts_the_sound() {
    let built = need!(Built::find());
    let tail = |clap: &mut Clap| clap.extension::<PluginTail>().get(&clap.processor().plugin_handle());
    let state = built.state(&flat(&[("a", r#"synth("input").reverb(1, 0.3);"#)]));
    let mut clap = Clap::of(&built, Plugin::Effect).with(&state);
    let TailLength::Finite(frames) = tail(&mut clap) else { panic!("the tail is endless") };
    // SAFETY: the call has no arguments.
    assert_eq!(unsafe { Vst3::of(&built, Plugin::Effect).with(&state).processor.getTailSamples() }, frames);
    let burst = [sine(300.0, 0.5, RATE, 480), vec![0.0; frames as usize + 480]].concat();
    let output = play(&mut clap, true, &[0; 4].map(|_| burst.clone()), &[]).remove(0);
    assert!(peak(&output[4800..]) > 1e-3 && peak(&output[480 + frames as usize..]) < 1e-6);

    clap.load(&built.state(&flat(&[("a", &tone(500.0))])));
    assert_eq!(tail(&mut clap), TailLength::Infinite);
}

#[test]
fn a_state_that_is_loaded_while_it_plays_has_its_mix_from_the_first_sample() {
    let (built, inputs) = (need!(Built::find()), tones(0.2));
    let mut state = built.state(&flat(&[("a", &tone(500.0))]));
    state.0["params"]["mix"] = serde_json::json!({ "f32": 0.0 });
    let mut clap = effect(&built, "Stereo");
    play(&mut clap, true, &inputs, &[]);
    clap.load(&state);
    assert!(play(&mut clap, true, &inputs, &[]) == inputs[..2]);
}
