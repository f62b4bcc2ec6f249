//! `wavefolk play` on a dummy JACK server, and OSC.
#![cfg(target_os = "linux")]

use std::fs;
use std::net::UdpSocket;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use wavefolk_hosts::audio::amplitude;
use wavefolk_hosts::built::{Built, succeed};
use wavefolk_hosts::desktop::{Desktop, Running, wait_until};
use wavefolk_hosts::need;
use wavefolk_hosts::needs::program;
use wavefolk_hosts::python::Python;
use wavefolk_hosts::scenes::{flat, tone};

fn play(built: &Built, desktop: Option<&Desktop>) -> Command {
    built.write("scene.toml", flat(&[("drone", &tone(440.0))]));
    let mut play = built.wavefolk();
    play.args(["play", "scene.toml"]).env("DISPLAY", desktop.map_or("", |desktop| &desktop.display));
    play
}

#[test]
fn the_standalone_plays_into_a_dummy_jack_server() {
    let (built, desktop, jackd) = (need!(Built::with_standalone()), need!(Desktop::open()), need!(program("jackd")));
    // Always the same name: JACK has room for eight, and frees that of a server that died only when it is used again.
    let server = "wavefolk-test";
    let environment =
        [("JACK_DEFAULT_SERVER", server), ("JACK_NO_START_SERVER", "1"), ("JACK_NO_AUDIO_RESERVATION", "1")];
    // Synchronous, so that a busy computer makes it wait and not drop out.
    let options = "--no-realtime --sync --timeout 5000 -d dummy -r 48000 -p 2048".split(' ');
    let _server =
        Running::start(Command::new(jackd).args(options).envs(environment).stdout(Stdio::null()).stderr(Stdio::null()));
    let ports = || String::from_utf8(Command::new("jack_lsp").envs(environment).output().unwrap().stdout).unwrap();
    wait_until("JACK runs", || ports().contains("system:"));

    let _player = Running::start(play(&built, Some(&desktop)).args(["--", "--backend", "jack"]).envs(environment));
    wait_until("the standalone has its ports", || ports().contains("wavefolk:output_1"));
    wait_until("its window is open", || desktop.xdotool(&["search", "--name", "Wavefolk"]).is_some());
    succeed(
        built
            .confine(Command::new("jack_rec"))
            .args("-f heard.wav -d 1 -b 16 -B 262144 wavefolk:output_1".split(' '))
            .envs(environment),
    );
    let mut recording = hound::WavReader::open(built.path("heard.wav")).unwrap();
    let heard: Vec<f32> = recording.samples::<i16>().map(|sample| f32::from(sample.unwrap()) / 32768.0).collect();
    let expected = built.render(&flat(&[("drone", &tone(440.0))]), "--seconds 1").remove(0);
    let ratio = amplitude(&heard, 440.0, 48_000.0) / amplitude(&expected, 440.0, 48_000.0);
    assert!((ratio - 1.0).abs() < 0.05, "the tone has {ratio} of its level");
}

/// Works the standalone with python-osc, which leaves an agent behind that no file holds. Ending must not lose it.
fn conduct_and_end(desktop: Option<&Desktop>, end: impl Fn(&Running)) {
    let (built, python) = (need!(Built::with_standalone()), need!(Python::with("pythonosc")));
    let sockets = [(); 2].map(|()| UdpSocket::bind("127.0.0.1:0").unwrap());
    let [listen, send] = sockets.map(|socket| socket.local_addr().unwrap().port().to_string());
    let flags = ["--osc", &listen, "--osc-send", &send, "--", "--backend", "dummy"];
    let mut player = Running::start(play(&built, desktop).args(flags));
    succeed(python.script("conduct.py", &built).args([&listen, &send]));

    // Again and again, because a window that has only just opened can miss a key.
    wait_until("the standalone has ended", || {
        end(&player);
        thread::sleep(Duration::from_millis(200));
        player.0.try_wait().unwrap().is_some()
    });
    assert!(player.0.wait().unwrap().success());
    let mut files = fs::read_dir(built.path("home/wavefolk")).unwrap().map(|file| file.unwrap().path());
    // A slow run also leaves the folder of backups there.
    assert!(files.any(|path| path.is_file() && fs::read_to_string(path).unwrap().contains("keepsake")));
}

fn interrupt(player: &Running) {
    succeed(Command::new("kill").args(["-INT", &player.0.id().to_string()]));
}

#[test]
fn python_osc_creates_moves_and_removes_an_agent_and_receives_its_positions() {
    conduct_and_end(None, interrupt);
}

#[test]
fn closing_the_window_or_ctrl_c_ends_the_standalone_and_keeps_unsaved_work() {
    let desktop = need!(Desktop::open());
    conduct_and_end(Some(&desktop), |_| {
        desktop.xdotool(&["search", "--onlyvisible", "--name", "Wavefolk", "windowactivate", "key", "alt+F4"]);
    });
    conduct_and_end(Some(&desktop), interrupt);
}
