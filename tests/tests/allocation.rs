//! The built plugin's process call neither allocates nor frees.
//!
//! The plugin has a Rust allocator of its own, out of a test's reach. So this program stands in for the C library's
//! `malloc` and its kin, on which that allocator rests.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::fs;

use wavefolk_hosts::audio::peak;
use wavefolk_hosts::built::{Built, fixture, succeed};
use wavefolk_hosts::clap::{Block, Clap, Input, Position};
use wavefolk_hosts::need;
use wavefolk_hosts::plugin::Plugin;
use wavefolk_hosts::vst3::Vst3;

thread_local! {
    static ARMED: Cell<bool> = const { Cell::new(false) };
    static CAUGHT: Cell<usize> = const { Cell::new(0) };
}

macro_rules! trap {
    ($($name:ident => $real:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        unsafe extern "C" {
            fn $real($($argument: $kind),*) -> $result;
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $kind),*) -> $result {
            CAUGHT.set(CAUGHT.get() + usize::from(ARMED.get()));
            // SAFETY: this is the C library's own function of that name, given the caller's arguments.
            unsafe { $real($($argument),*) }
        }
    )*};
}

trap! {
    malloc => __libc_malloc(size: usize) -> *mut c_void;
    calloc => __libc_calloc(count: usize, size: usize) -> *mut c_void;
    realloc => __libc_realloc(old: *mut c_void, size: usize) -> *mut c_void;
    memalign => __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
    free => __libc_free(old: *mut c_void) -> ();
}

#[unsafe(no_mangle)]
unsafe extern "C" fn posix_memalign(new: *mut *mut c_void, alignment: usize, size: usize) -> c_int {
    const OUT_OF_MEMORY: c_int = 12;
    // SAFETY: the caller gives a valid alignment, and a place for the address.
    unsafe {
        *new = memalign(alignment, size);
        if (*new).is_null() { OUT_OF_MEMORY } else { 0 }
    }
}

fn trapped(built: &Built, scene: &str) -> Clap {
    let mut clap = Clap::playing(built, &built.following(scene));
    clap.around_process = |inside| ARMED.set(inside);
    clap
}

#[test]
fn the_trap_sees_the_plugin_allocate() {
    let built = need!(Built::find());
    let mut clap = trapped(&built, "format = 1");
    // The host's part of this allocates nothing, and the plugin's parses JSON.
    let bytes = *b"\x20\0\0\0\0\0\0\0{\"params\": {}, \"fields\": {}}    ";
    ARMED.set(true);
    let loaded = clap.load_bytes(&bytes);
    ARMED.set(false);
    assert!(loaded && CAUGHT.get() > 0);
}

#[test]
fn swaps_state_loads_automation_midi_faults_and_seeks_allocate_nothing_in_the_callback() {
    let built = need!(Built::find());
    let scene = fs::read_to_string(fixture("scene-1.toml")).unwrap();
    let mut clap = trapped(&built, &scene);
    let ids: Vec<_> = clap.parameters().into_iter().map(|(_, id)| id).collect();
    let extras = [r#"print(t); synth("square").time(1/32).midi(1);"#, "loop {}", r#"synth("input").reverb(0.5, 2);"#];
    let mut position = Position::start(137.0);
    for round in 0..24 {
        let next = format!(
            "{scene}\n[[agent]]\nname = \"a{}\"\ncount = {}\ncode = '{}'\n",
            round % 2,
            1 + round,
            extras[round % 3]
        );
        if round % 8 == 7 {
            clap.load(&built.following(&next))
        } else {
            clap.rewrite(&built, &next)
        }
        let event = |index: usize| match index % 4 {
            0 => Input::Midi([0x90, index as u8, 100]),
            1 => Input::Midi([0xB0, (100 + round) as u8, 64]),
            _ => Input::Parameter(ids[(index + round) % ids.len()], 0.3 + (index % 5) as f64 / 10.0),
        };
        let events: Vec<_> = (0..100).map(|index| (index * 97, event(index))).collect();
        let block = Block { frames: 9700, position: Some(position), events: &events, inputs: [&[0.1; 9700], &[]] };
        position = clap.play(block, 61 + 300 * round).unwrap();
        position = Position { playing: round % 5 != 4, beats: position.beats + (round % 3) as f64, ..position };
        assert_eq!(CAUGHT.get(), 0, "in round {round}");
    }
    assert!(peak(&clap.take().audio[0]) > 0.01);
}

#[test]
fn no_preset_allocates_in_the_callback_as_it_takes_over_from_the_last() {
    let built = need!(Built::find());
    let (mut clap, mut position) = (trapped(&built, "format = 1"), Position::start(120.0));
    for name in succeed(built.wavefolk().arg("presets")).lines().filter_map(|line| line.split_whitespace().next()) {
        clap.rewrite(&built, &succeed(built.wavefolk().args(["presets", name])));
        position = clap.run(position, 1.0);
        assert_eq!(CAUGHT.get(), 0, "in {name}");
    }
    assert!(peak(&clap.take().audio[0]) > 0.01);
}

#[test]
fn stems_that_come_and_go_and_the_effects_mix_and_bypass_allocate_nothing_in_the_callback() {
    let built = need!(Built::find());
    let state = built.state(&fs::read_to_string(fixture("scene-1.toml")).unwrap());
    let mut stems = Clap::of(&built, Plugin::Stems).with(&state);
    stems.around_process = |inside| ARMED.set(inside);
    let mut position = Position::start(120.0);
    for outputs in [16, 0, 2, 16] {
        stems.stems = outputs;
        position = stems.run(position, 0.1);
    }
    let mut effect = Clap::of(&built, Plugin::Effect);
    effect.around_process = stems.around_process;
    effect.activate(48_000.0);
    let events = [(700, "Mix"), (2000, "Bypass")].map(|(at, name)| (at, Input::Parameter(effect.parameter(name), 0.7)));
    effect.play(Block { frames: 4800, position: Some(position), events: &events, inputs: [&[0.1; 4800], &[]] }, 512);
    assert!(CAUGHT.get() == 0 && peak(&stems.take().audio[2]) > 0.001 && effect.take().audio[0][4799] == 0.1);
}

#[test]
fn vst3_ramps_and_missing_buses_allocate_nothing_in_the_callback() {
    let mut vst3 = Vst3::playing(&need!(Built::find()), &fs::read_to_string(fixture("scene-1.toml")).unwrap());
    let master = vst3.parameter("Master").id;
    vst3.around_process = |inside| ARMED.set(inside);
    for frames in [64, 1000, 8192] {
        let points = [(frames / 2, 0.6), (frames - 1, 0.8)];
        assert!(peak(&vst3.block(frames as usize, (master, &points))) < 1.0);
    }
    assert_eq!(CAUGHT.get(), 0);
}
