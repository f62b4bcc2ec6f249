//! Wavefolk Stems: where each agent leaves it, whichever outputs the host connects.

use std::fs;

use clack_extensions::audio_ports_activation::{PluginAudioPortsActivation, SampleSize};
use vst3::Steinberg::Vst::BusDirections_::kOutput;
use vst3::Steinberg::Vst::IComponentTrait;
use vst3::Steinberg::Vst::MediaTypes_::kAudio;
use wavefolk_hosts::audio::{Audio, amplitude, assert_same, peak};
use wavefolk_hosts::built::{Built, succeed};
use wavefolk_hosts::clap::Clap;
use wavefolk_hosts::need;
use wavefolk_hosts::plugin::Plugin;
use wavefolk_hosts::python::Python;
use wavefolk_hosts::scenes::{busy, flat, tone};
use wavefolk_hosts::vst3::Vst3;

const HERTZ: [f64; 4] = [300.0, 500.0, 700.0, 900.0];

/// Four tones: on the outputs of their slots, 1 and 2, on the main one, and on the last.
fn tones() -> String {
    let [a, b, c, d] = HERTZ.map(tone);
    let scene = flat(&[("a", &a), ("b", &b), ("c", &c), ("d", &d)]);
    scene.replace("\"c\"", "\"c\"\noutput = \"main\"").replace("\"d\"", "\"d\"\noutput = 16")
}

/// The bus on which each tone is heard, where 0 is the main one. No tone may be on two.
fn buses_of_tones(channels: &Audio) -> [usize; 4] {
    HERTZ.map(|hertz| {
        let has_it = |bus: &usize| amplitude(&channels[2 * bus], hertz, 48_000.0) > 1e-3;
        let buses = Vec::from_iter((0..channels.len() / 2).filter(has_it));
        assert_eq!(buses.len(), 1, "{hertz} Hz is on the buses {buses:?}");
        buses[0]
    })
}

fn sum(channels: &Audio) -> Audio {
    let total = |side: usize, frame: usize| channels.iter().skip(side).step_by(2).map(|channel| channel[frame]).sum();
    (0..2).map(|side| (0..channels[0].len()).map(|frame| total(side, frame)).collect()).collect()
}

/// Moving agents in air, with reverb, in each format.
fn songs() -> [String; 2] {
    [busy(), busy().replace("format = 1", "format = 2")]
}

fn assert_sums_to_the_mix(built: &Built, scene: &str, outputs: &Audio) {
    assert_eq!(outputs.len(), 34);
    assert!(outputs[2..].chunks(2).filter(|bus| peak(&bus[0]) > 1e-3).count() >= 3);
    assert_same(&sum(outputs), &built.render(scene, "--seconds 1"), -100.0);
}

#[test]
fn the_outputs_sum_to_the_mix_in_clack() {
    let built = need!(Built::find());
    for scene in songs() {
        let outputs = Clap::of(&built, Plugin::Stems).with(&built.state(&scene)).bounce(1.0);
        assert_sums_to_the_mix(&built, &scene, &outputs);
    }
}

#[test]
fn the_outputs_sum_to_the_mix_in_dawdreamer() {
    let python = need!(Python::with("dawdreamer"));
    for scene in songs() {
        let built = need!(Built::find());
        built.write("scene.toml", &scene);
        succeed(built.wavefolk().args("export scene.toml --plugin stems -o stems.vstpreset".split(' ')));
        succeed(python.script("outputs.py", &built).arg(built.path("stems.vstpreset")).arg("48000"));
        let bytes = fs::read(built.path("bounce.f32")).unwrap();
        let samples = Vec::from_iter(bytes.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)));
        assert_sums_to_the_mix(&built, &scene, &samples.chunks(48_000).map(Vec::from).collect());
    }
}

#[test]
fn an_agent_whose_clap_output_is_left_out_or_inactive_stays_in_the_main_mix() {
    let built = need!(Built::find());
    let (state, mix) = (built.state(&tones()), built.render(&tones(), "--seconds 0.1"));
    for (given, inactive, buses) in
        [(16, None, [1, 2, 0, 16]), (1, None, [1, 0, 0, 0]), (0, None, [0; 4]), (16, Some(1), [0, 2, 0, 16])]
    {
        let mut clap = Clap::of(&built, Plugin::Stems).with(&state);
        clap.stems = given;
        if let Some(port) = inactive {
            let ports = clap.extension::<PluginAudioPortsActivation>();
            let plugin = &mut clap.processor().plugin_handle();
            assert!(ports.set_active_audio_active(plugin, false, port, false, SampleSize::Float32));
        }
        let outputs = clap.bounce(0.1);
        assert_eq!(buses_of_tones(&outputs), buses);
        assert_same(&sum(&outputs), &mix, -100.0);
    }
}

#[test]
fn an_agent_whose_vst3_output_is_null_inactive_or_left_out_stays_in_the_main_mix() {
    let built = need!(Built::find());
    let (state, mix) = (built.state(&tones()), built.render(&tones(), "--seconds 0.1"));
    for fault in ["null list", "null channels", "inactive"] {
        let mut vst3 = Vst3::of(&built, Plugin::Stems).with(&state);
        let mut outputs = vec![vec![0.0; 4800]; 6];
        let mut buses = Vec::from_iter(
            outputs.chunks_mut(2).map(|bus| Some(Vec::from_iter(bus.iter_mut().map(|it| Some(&mut it[..]))))),
        );
        match fault {
            "null list" => buses[1] = None,
            "null channels" => buses[1] = Some(vec![None, None]),
            // SAFETY: the call takes plain numbers.
            _ => assert_eq!(unsafe { vst3.component.activateBus(kAudio as _, kOutput as _, 1, 0) }, 0),
        }
        vst3.process_buses(4800, Vec::new(), buses, (0, &[]));
        assert_eq!(buses_of_tones(&outputs), [0, 2, 0, 0], "{fault}");
        assert_same(&sum(&outputs), &mix, -100.0);
    }
}
