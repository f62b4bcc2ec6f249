//! Files as other systems have them, and projects that move between systems.

use std::fs;

use wavefolk_hosts::built::{Built, succeed};
use wavefolk_hosts::need;

use crate::{refusal, wavefolk};

/// It plays a folder by index, a sample by a name with an accent, and a pitch from the terrain in the tuning.
const SCENE: &str = r#"format = 2
tuning = "PATH/tunings/just.scl"
[terrain]
file = "PATH/terrains/notes.txt"
[samples]
kit = "PATH/kits/Größe/"
[[agent]]
name = "a"
x = 0
y = 0
code = '''
sample(["kit:0", "kit:1", "kit:2", "kit:3", "été"]).time(1/32);
synth("sine").time(1/16).note(p).gain(0.2);
'''
"#;
/// In the order that the folder has on every system. NTFS lists them by capitals, and others as they come.
const KIT: [&str; 4] = ["2.wav", "10.wav", "Zap.wav", "été.wav"];

/// Writes the scene's files under `folder`, each by the name that `spell` gives it.
fn project(built: &Built, folder: &str, kit: [&str; 4], spell: fn(&str) -> String) {
    let place = |name: &str| {
        let path = built.path(folder).join(spell(name));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    };
    fs::write(place("tunings/just.scl"), "just\r\n2\r\n7/4\r\n2/1\r\n").unwrap();
    fs::write(place("terrains/notes.txt"), "\u{feff}2 2 int\r\n1 3\r\n1 1\r\n").unwrap();
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 48_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    for (name, period) in kit.into_iter().zip([40, 60, 90, 135]) {
        let mut wav = hound::WavWriter::create(place(&format!("kits/Größe/{name}")), spec).unwrap();
        (0..2000i16).for_each(|frame| wav.write_sample(frame % period * 50).unwrap());
        wav.finalize().unwrap();
    }
}

/// The bytes of a render that has nothing to complain of.
#[track_caller]
fn sound(built: &Built, scene: &str) -> Vec<u8> {
    let mut command = built.wavefolk();
    command.envs(["HOME", "USERPROFILE"].map(|name| (name, built.path("user"))));
    let output = command.args(["render", scene, "--seconds", "0.32", "-o", "out.wav"]).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    fs::read(built.path("out.wav")).unwrap()
}

/// The sound of the project as it was made, in the folder `made`.
fn original(built: &Built) -> Vec<u8> {
    project(built, "made", KIT, str::to_owned);
    built.write("made/song.toml", SCENE.replace("PATH/", ""));
    sound(built, "made/song.toml")
}

/// The scene as it is typed on Windows, with single backslashes and CRLF.
fn on_windows(folder: &str) -> String {
    let line = |line: &str| if line.contains("PATH") { line.replace('/', "\\") } else { line.to_owned() } + "\r\n";
    String::from_iter(SCENE.lines().map(line)).replace("PATH", folder)
}

/// What Notepad calls UTF-16 LE.
fn wide(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_project_from_another_computer_finds_its_files_beside_the_scene() {
    let built = need!(Built::find());
    let expected = original(&built);
    for (origin, bytes) in [
        ("relative", format!("\u{feff}{}", on_windows(".")).into_bytes()),
        ("drive", wide(&on_windows(r"Q:\Users\Zoë\new song"))),
        ("long", on_windows(r"\\?\Q:\new song").into_bytes()),
        ("macOS", SCENE.replace("PATH", "/Volumes/Gone/song").into_bytes()),
    ] {
        built.write("made/moved.toml", bytes);
        assert!(sound(&built, "made/moved.toml") == expected, "{origin}");
    }
}

#[test]
fn files_in_another_computers_home_folder_are_found_in_this_ones() {
    let built = need!(Built::find());
    let expected = original(&built);
    project(&built, "user/Music", KIT, str::to_owned);
    for scene in [on_windows(r"Q:\Users\nobody\Music"), SCENE.replace("PATH", "/home/nobody/Music")] {
        built.write("song.toml", &scene);
        assert!(sound(&built, "song.toml") == expected, "{scene}");
    }
}

#[test]
fn letter_case_and_the_form_of_accents_change_neither_the_order_nor_the_sound() {
    let built = need!(Built::find());
    let expected = original(&built);
    let decomposed = |name: &str| name.replace('ö', "o\u{308}").replace('é', "e\u{301}");
    project(&built, "mac", KIT, decomposed);
    project(&built, "capitals", KIT, |name| name.to_ascii_uppercase().replace('é', "É"));
    project(&built, "lettered", ["a.wav", "b.wav", "c.wav", "été.wav"], str::to_owned);
    for folder in ["mac", "capitals", "lettered"] {
        built.write("song.toml", SCENE.replace("PATH", folder));
        assert!(sound(&built, "song.toml") == expected, "{folder}");
    }
    project(&built, "swapped", ["10.wav", "2.wav", "Zap.wav", "été.wav"], str::to_owned);
    built.write("song.toml", SCENE.replace("PATH", "swapped"));
    assert!(sound(&built, "song.toml") != expected, "the scene cannot tell one order from another");
}

#[test]
fn a_collected_project_names_no_drive_and_keeps_its_line_endings() {
    let built = need!(Built::find());
    let expected = original(&built);
    // On Windows this starts with `\\?\` and a drive.
    let folder = built.path("made").canonicalize().unwrap();
    built.write("song.toml", on_windows(folder.to_str().unwrap()));
    for _again in 0..2 {
        wavefolk(&built, "collect song.toml to-send");
    }
    fs::remove_dir_all(folder).unwrap();
    let text = fs::read_to_string(built.path("to-send/song.toml")).unwrap();
    assert!(text.contains("kit = \"samples/kit\"\r\n") && !text.contains('\\'), "{text}");
    assert_eq!(text.matches('\n').count(), text.matches("\r\n").count());
    assert!(sound(&built, "to-send/song.toml") == expected);
}

#[test]
fn an_error_has_the_same_place_and_an_upgrade_keeps_the_line_endings() {
    let built = need!(Built::find());
    let good = "format = 1\r\n[[agent]]\r\nname = 'é'\r\ncode = '''\r\nx = 1;\r\n/* é */ y = 2;\r\n'''\r\n";
    let marked = |text: &str| format!("\u{feff}{text}").into_bytes();
    for (encode, mark) in [(wide as fn(&str) -> Vec<u8>, ""), (marked, "\u{feff}")] {
        built.write("song.toml", encode(&good.replace('2', "oops")));
        let errors = refusal(&built, "check song.toml");
        assert!(errors.contains("song.toml:6:13:"), "{errors}");
        built.write("song.toml", encode(good));
        wavefolk(&built, "upgrade song.toml");
        let upgraded = format!("{mark}{}", good.replace("format = 1", "format = 2"));
        assert_eq!(fs::read_to_string(built.path("song.toml")).unwrap(), upgraded);
    }
}

#[test]
fn every_stem_and_take_gets_a_file_that_windows_can_hold() {
    let built = need!(Built::find());
    let names = ["CON", "com1", "aux.x", "end.", "Kick", "kick", "a:b", "太鼓"];
    let agents = String::from_iter(names.map(|name| format!("[[agent]]\nname = '{name}'\ncode = ''\n")));
    let agents = agents.replacen("''", r#"'synth("saw").record("prn", 1/32);'"#, 1);
    built.write("song.toml", format!("format = 2\n{agents}"));
    succeed(built.wavefolk().args("render song.toml --seconds 0.1 --stems Stücke --takes Stücke".split(' ')));
    let files = fs::read_dir(built.path("Stücke")).unwrap();
    let mut files = Vec::from_iter(files.map(|file| file.unwrap().file_name().into_string().unwrap()));
    files.sort();
    let expected = ["Kick", "_CON", "_aux.x", "_com1", "_prn", "a_b", "end.", "kick-2", "太鼓"];
    assert_eq!(files, expected.map(|name| format!("{name}.wav")));
}

#[cfg(windows)]
mod windows {
    use std::fs::File;
    use std::os::windows::fs::OpenOptionsExt;
    use std::thread;
    use std::time::Duration;

    use super::*;

    const OLD: &str = "format = 1\n[[agent]]\nname = 'a'\ncode = ''\n[[agent]]\nname = 'b'\ncode = ''\n";

    /// Opens a file as most programs do: others may read it, but not replace it.
    fn hold(built: &Built, name: &str) -> File {
        const FILE_SHARE_READ: u32 = 1;
        File::options().read(true).share_mode(FILE_SHARE_READ).open(built.path(name)).unwrap()
    }

    #[test]
    fn a_save_waits_for_a_program_that_lets_go() {
        let built = need!(Built::find());
        built.write("song.toml", OLD);
        let held = hold(&built, "song.toml");
        thread::scope(|scope| {
            let upgrade = scope.spawn(|| wavefolk(&built, "upgrade song.toml"));
            let is_draft = |file: fs::DirEntry| file.file_name().to_string_lossy().starts_with(".wavefolk-");
            while !upgrade.is_finished() && !fs::read_dir(built.path("")).unwrap().flatten().any(is_draft) {
                thread::sleep(Duration::from_millis(5));
            }
            thread::sleep(Duration::from_millis(100));
            drop(held);
        });
        assert!(fs::read_to_string(built.path("song.toml")).unwrap().starts_with("format = 2"));
    }

    #[test]
    fn a_save_over_a_file_that_stays_open_keeps_the_old_and_the_new() {
        let built = need!(Built::find());
        built.write("song.toml", OLD);
        let _held = hold(&built, "song.toml");
        let errors = refusal(&built, "upgrade song.toml");
        assert!(errors.contains("another program") && errors.contains("song (new).toml"), "{errors}");
        let texts = ["song.toml", "song (new).toml"].map(|name| fs::read_to_string(built.path(name)).unwrap());
        assert_eq!(texts, [OLD, &OLD.replace("= 1", "= 2")]);
    }

    #[test]
    fn a_stem_that_a_daw_holds_does_not_cost_the_others() {
        let built = need!(Built::find());
        built.write("song.toml", OLD);
        built.write("a.wav", "old");
        let _held = hold(&built, "a.wav");
        assert!(refusal(&built, "render song.toml --seconds 0.1 --stems .").contains("a (new).wav"));
        assert_eq!(fs::read(built.path("a.wav")).unwrap(), b"old");
        for name in ["a (new).wav", "b.wav"] {
            assert_eq!(hound::WavReader::open(built.path(name)).unwrap().duration(), 4800);
        }
    }

    #[test]
    fn nul_takes_an_output_and_other_reserved_names_are_refused() {
        let built = need!(Built::find());
        built.write("song.toml", OLD);
        wavefolk(&built, "render song.toml --seconds 0.1 -o NUL");
        for (name, cause) in [("aux.wav", "device"), ("take-12:30.wav", "':'")] {
            let errors = refusal(&built, &format!("render song.toml --seconds 0.1 -o {name}"));
            assert!(errors.contains(cause), "{errors}");
        }
    }

    #[test]
    fn a_path_longer_than_260_characters_can_be_written() {
        let built = need!(Built::find());
        built.write("song.toml", OLD);
        let folder = vec!["long".repeat(20); 4].join("\\");
        wavefolk(&built, &format!("render song.toml --seconds 0.1 --stems {folder}"));
        assert!(built.path(&folder).join("a.wav").is_file());
    }
}
