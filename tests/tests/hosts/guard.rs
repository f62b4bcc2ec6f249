//! What the specifications allow a host, and the plugin framework alone does not handle.

use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::tail::{PluginTail, TailLength};
use serde_json::json;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::kCanAutomate;
use vst3::Steinberg::Vst::SpeakerArr::{
    k40Music, k71Music, kAmbi1stOrderACN, kAmbi3rdOrderACN, kEmpty, kMono, kStereo,
};
use vst3::Steinberg::Vst::{IAudioProcessorTrait, kSpeakerLfe};
use wavefolk_hosts::audio::{self, amplitude, assert_same, peak};
use wavefolk_hosts::built::Built;
use wavefolk_hosts::clap::{Block, Clap, Input, Position};
use wavefolk_hosts::desktop::wait_until;
use wavefolk_hosts::need;
use wavefolk_hosts::scenes::{flat, tone};
use wavefolk_hosts::vst3::{Bus, LONGEST, Vst3};

const NO_POINTS: (u32, &[(i32, f64)]) = (0, &[]);

/// A tone, and whatever comes in.
fn tone_and_input() -> String {
    flat(&[("tone", &tone(500.0)), ("through", r#"synth("input");"#)])
}

fn decibels(sound: &[f32], reference: &[f32]) -> f64 {
    20.0 * (amplitude(sound, 500.0, 48_000.0) / amplitude(reference, 500.0, 48_000.0)).log10()
}

#[test]
fn vst3_inputs_that_are_left_out_or_null_are_silence_and_old_output_is_not_heard_as_input() {
    let built = need!(Built::find());
    let expected = built.render(&tone_and_input(), "--seconds 0.1");
    let null_channels = || Some(vec![None, None]);
    let hosts: [Vec<Bus<'_>>; 5] =
        [vec![], vec![None], vec![None, None], vec![null_channels(), null_channels()], vec![Some(vec![])]];
    for inputs in hosts {
        let [mut left, mut right] = [0; 2].map(|_| audio::sine(900.0, 0.5, 48_000.0, 4800));
        let output = Some(vec![Some(&mut left[..]), Some(&mut right)]);
        Vst3::playing(&built, &tone_and_input()).process(4800, inputs, output, NO_POINTS);
        assert_same(&vec![left, right], &expected, -100.0);
    }
}

#[test]
fn a_vst3_sidechain_is_heard_when_the_main_input_is_inactive() {
    let mut vst3 = Vst3::playing(&need!(Built::find()), &tone_and_input());
    let [mut left, mut right, mut one, mut other] = [0; 4].map(|_| audio::sine(900.0, 0.25, 48_000.0, 4800));
    let inputs = vec![Some(vec![None, None]), Some(vec![Some(&mut one[..]), Some(&mut other)])];
    left.fill(0.0);
    vst3.process(4800, inputs, Some(vec![Some(&mut left), Some(&mut right)]), NO_POINTS);
    assert!(amplitude(&left, 900.0, 48_000.0) > 0.01);
}

#[test]
fn a_vst3_output_with_no_buffers_costs_the_other_channels_and_later_blocks_nothing() {
    let built = need!(Built::find());
    let mut vst3 = Vst3::playing(&built, &tone_and_input());
    let mut left = vec![f32::NAN; 2400];
    vst3.process(2400, Vec::new(), None, NO_POINTS);
    vst3.process(2400, Vec::new(), Some(vec![Some(&mut left), None]), NO_POINTS);
    let expected = built.render(&tone_and_input(), "--seconds 0.1").remove(0).split_off(2400);
    assert_same(&vec![left], &vec![expected], -100.0);
}

#[test]
fn a_clap_host_may_leave_out_the_sidechain_or_both_inputs() {
    let built = need!(Built::find());
    for input_ports in [0, 1] {
        let mut clap = Clap::playing(&built, &built.state(&tone_and_input()));
        clap.input_ports = input_ports;
        assert_same(&clap.bounce(0.1), &built.render(&tone_and_input(), "--seconds 0.1"), -100.0);
    }
}

#[test]
fn no_ear_is_announced_as_a_subwoofer_unless_the_host_chose_that() {
    let vst3 = Vst3::new(&need!(Built::find()));
    let stereo = [kStereo; 2];
    assert_eq!(vst3.arrange(&stereo, k40Music), (true, 0x33));
    assert_eq!(vst3.arrange(&stereo, 0xf), (true, 0x33));
    let (_, octo) = vst3.arrange(&stereo, 0xff);
    assert_eq!((octo.count_ones(), octo & kSpeakerLfe), (8, 0));
    for chosen in [k71Music, kAmbi1stOrderACN, kAmbi3rdOrderACN] {
        assert_eq!(vst3.arrange(&stereo, chosen), (true, chosen));
    }
    assert_eq!(vst3.arrange(&stereo, 0xffff), (true, kAmbi3rdOrderACN));
}

#[test]
fn a_vst3_host_may_arrange_fewer_inputs_and_is_told_when_one_does_not_fit() {
    let vst3 = Vst3::new(&need!(Built::find()));
    assert_eq!(vst3.arrange(&[], k40Music), (true, k40Music));
    assert_eq!(vst3.arrange(&[kStereo, kEmpty], kStereo), (true, kStereo));
    assert_eq!(vst3.arrange(&[kStereo, k40Music], k40Music), (false, k40Music));
    assert_eq!(vst3.arrange(&[kStereo, kStereo], kMono), (false, k40Music));
}

#[test]
fn the_tail_is_endless_before_the_first_block() {
    let built = need!(Built::find());
    // SAFETY: the call has no arguments.
    assert_eq!(unsafe { Vst3::playing(&built, "format = 1").processor.getTailSamples() }, u32::MAX);
    let mut clap = Clap::playing(&built, &built.state("format = 1"));
    let tail = clap.extension::<PluginTail>();
    assert_eq!(tail.get(&clap.processor().plugin_handle()), TailLength::Infinite);
}

#[test]
fn a_vst3_automation_point_ends_a_ramp() {
    let built = need!(Built::find());
    let scene = flat(&[("a", &tone(500.0))]);
    let (mut vst3, mut steady) = (Vst3::playing(&built, &scene), Vst3::playing(&built, &scene));
    let master = vst3.parameter("Master");
    assert_eq!(vst3.block(4800, NO_POINTS), steady.block(4800, NO_POINTS));
    let ramp = vst3.block(LONGEST, (master.id, &[(LONGEST as i32 - 1, 0.5)]));
    let steady = steady.block(LONGEST, NO_POINTS);
    // The fader's travel is the square of its share of the 92 dB from silence to the top.
    let due = |frame: usize| {
        let position =
            master.defaultNormalizedValue + (0.5 - master.defaultNormalizedValue) * frame as f64 / LONGEST as f64;
        92.0 * position.sqrt() - 80.0
    };
    for middle in [2048, 4096, 6144] {
        let heard = decibels(&ramp[middle - 480..middle + 480], &steady[middle - 480..middle + 480]);
        // The engine's smoothing lags by 16 ms, and the ramp is a stair of 32 steps.
        let lag = 768 + LONGEST / 32;
        assert!((due(middle)..due(middle - lag)).contains(&heard), "{heard} dB at frame {middle}, not {}", due(middle));
    }
}

#[test]
fn automation_that_equals_the_stored_value_ends_a_held_one() {
    let built = need!(Built::find());
    let scene = flat(&[("a", &tone(500.0))]);
    let state = built.state(&scene).with("desk", json!({ "held": { "volume_1": -20.0 } }));
    let full = built.render(&scene, "--seconds 0.1").remove(0);

    let mut vst3 = Vst3::new(&built);
    vst3.load(state.0.to_string().as_bytes());
    vst3.activate();
    let fader = vst3.parameter("Agent 1 Volume");
    let flat_lane = (fader.id, &[(0, fader.defaultNormalizedValue)][..]);
    let restored = vst3.block(4800, flat_lane);
    assert!((decibels(&restored, &full) + 20.0).abs() < 0.1, "a host that restores its parameters is not automating");
    vst3.block(4800, flat_lane);
    assert!(decibels(&vst3.block(4800, NO_POINTS), &full).abs() < 0.1);

    let mut clap = Clap::playing(&built, &state);
    let events = [(4800, Input::Parameter(clap.parameter("Agent 1 Volume"), fader.defaultNormalizedValue))];
    clap.play(
        Block { frames: 14_400, position: Some(Position::start(120.0)), events: &events, ..Block::default() },
        480,
    );
    let heard = clap.take().audio.remove(0);
    assert!((decibels(&heard[..4800], &full) + 20.0).abs() < 0.1 && decibels(&heard[9600..], &full).abs() < 0.1);
}

#[test]
fn edited_is_not_offered_for_automation() {
    let built = need!(Built::find());
    let vst3 = Vst3::new(&built);
    assert_eq!(["Edited", "Master"].map(|name| vst3.parameter(name).flags & kCanAutomate != 0), [false, true]);
    let mut clap = Clap::new(&built);
    let (parameters, plugin) = (clap.extension::<PluginParams>(), clap.instance.plugin_handle());
    for index in 0..parameters.count(&plugin) {
        let mut buffer = ParamInfoBuffer::new();
        let info = parameters.get_info(&plugin, index, &mut buffer).unwrap();
        assert_eq!(info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE), info.name != b"Edited");
    }
}

#[test]
fn a_clap_host_hears_of_an_edit_with_no_editor_open() {
    let built = need!(Built::find());
    let mut clap = Clap::playing(&built, &built.following(&flat(&[("a", "")])));
    assert!(peak(&clap.bounce(0.1)[0]) == 0.0 && !clap.is_dirty());
    clap.rewrite(&built, &flat(&[("a", &tone(500.0))]));
    wait_until("the project is marked as changed", || clap.is_dirty());
}
