//! Measured ears. The references, and the small files, come from h5py.

use std::fs;
use std::path;

use wavefolk_hosts::audio::{self, Audio, assert_same, peak};
use wavefolk_hosts::built::{Built, succeed};
use wavefolk_hosts::need;
use wavefolk_hosts::python::Python;

use crate::{refusal, wavefolk};

fn kemar() -> Result<String, String> {
    // Under Wine, this adds the drive.
    let path = path::absolute("/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa").unwrap();
    path.exists().then(|| path.display().to_string()).ok_or_else(|| "libmysofa1 is not installed".to_owned())
}

/// The input, from 2 m away in clear air. The azimuth runs counterclockwise from ahead, as in SOFA.
fn scene(listener: &str, azimuth: f64, elevation: f64) -> String {
    let ((left, ahead), (up, level)) = (azimuth.to_radians().sin_cos(), elevation.to_radians().sin_cos());
    let [x, y, z] = [16.0 - 8.0 * level * left, 16.0 - 8.0 * level * ahead, 8.0 * up];
    format!(
        "format = 2\n[law]\nabsorption = 0\nquality = 'high'\n[listener]\n{listener}\n\
         [[agent]]\nname = 'a'\nx = {x}\ny = {y}\nz = {z}\ncode = 'synth(\"input\");'\n"
    )
}

fn ears(file: &str) -> String {
    format!("layout = 'binaural'\nhrtf = '{file}'")
}

/// What is heard of a click 50 ms in.
fn click(built: &Built, scene: &str, rate: u32) -> Audio {
    let click = Vec::from_iter((0..rate / 10).map(|frame| 0.5 * f32::from(frame == rate / 20)));
    audio::write(&built.path("click.wav"), &click, rate, 1);
    built.render(scene, &format!("--seconds 0.1 --input click.wav --sample-rate {rate}"))
}

/// A folder with the files of `sofa.py write`.
fn with_small_files() -> Result<Built, String> {
    let built = Built::find()?;
    succeed(Python::with("h5py")?.script("sofa.py", &built).arg("write"));
    Ok(built)
}

#[test]
fn a_still_source_is_the_convolution_with_kemars_responses() {
    let (built, python, kemar) = (need!(Built::find()), need!(Python::with("h5py")), need!(kemar()));
    for (rate, azimuth, elevation) in
        [(44_100, 0.0, 0.0), (44_100, 270.0, 0.0), (44_100, 45.0, 40.0), (48_000, 125.0, -20.0), (96_000, 30.0, 0.0)]
    {
        let numbers = [f64::from(rate), azimuth, elevation].map(|number| number.to_string());
        let responses = succeed(python.script("sofa.py", &built).args(["read", &kemar]).args(numbers));
        let dry = click(&built, &scene("layout = 'mono'", azimuth, elevation), rate).swap_remove(0);
        let heard = click(&built, &scene(&ears(&kemar), azimuth, elevation), rate);
        assert_eq!(responses.lines().count(), heard.len());
        for (line, ear) in responses.lines().zip(heard) {
            let mut expected = vec![0.0; ear.len()];
            let response = Vec::from_iter(line.split(' ').map(|tap| tap.parse::<f32>().unwrap()));
            for (frame, sample) in dry.iter().enumerate().filter(|(_, sample)| **sample != 0.0) {
                expected[frame..].iter_mut().zip(&response).for_each(|(sum, tap)| *sum += sample * tap);
            }
            let energy = |sound: &[f32]| sound.iter().map(|sample| sample * sample).sum::<f32>();
            let error = 10.0 * (energy(&audio::minus(&ear, &expected)) / energy(&expected)).log10();
            println!("KEMAR at {azimuth}°, {elevation}° and {rate} Hz: {error:.0} dB");
            assert!(error < -40.0, "{error} dB at {azimuth}°, {elevation}° and {rate} Hz");
        }
    }
}

#[test]
fn a_source_that_circles_kemar_does_not_click() {
    let (built, kemar) = (need!(Built::find()), need!(kemar()));
    let circling =
        "x = 16 + 8 * sin(6.3 * secs); y = 16 + 8 * cos(6.3 * secs); z = 9 * sin(9 * secs); synth(\"sine\").freq(500);";
    let text = scene(&ears(&kemar), 0.0, 0.0).replace("synth(\"input\");", circling);
    for ear in built.render(&text, "--seconds 1.2").iter().map(|ear| &ear[9600..]) {
        // A sine of amplitude a and ω radians per frame has second differences of a ω².
        let bends = Vec::from_iter(ear.windows(3).map(|three| three[0] - 2.0 * three[1] + three[2]));
        let sharpness = peak(&bends) / peak(ear) / (std::f32::consts::TAU * 500.0 / 48e3).powi(2);
        assert!(sharpness < 1.2, "{sharpness}");
    }
}

#[test]
fn the_same_ears_sound_alike_however_their_file_is_laid_out() {
    let built = need!(with_small_files());
    let heard = |name: &str| click(&built, &scene(&ears(&format!("{name}.sofa")), 90.0, 0.0), 48_000);
    let dry = click(&built, &scene("layout = 'mono'", 90.0, 0.0), 48_000).swap_remove(0);
    let moved =
        |frames: usize, gain: f32| Vec::from_iter((0..dry.len()).map(|at| gain * dry[at.saturating_sub(frames)]));
    let expected = vec![moved(12, 0.875), moved(15, 0.625)];
    for name in ["plain", "packed", "single", "cartesian", "delayed", "turning", "distances"] {
        assert_same(&heard(name), &expected, -100.0);
    }
    // All but a millisecond of the flight to the head is dropped.
    assert_same(&heard("late"), &vec![moved(50, 0.875), moved(53, 0.625)], -100.0);
}

#[test]
fn what_is_changed_or_not_heard_gets_a_warning() {
    let built = need!(with_small_files());
    for (listener, warning) in [
        (ears("faint.sofa"), "a gain of -62 dB"),
        (ears("room.sofa"), "cut at the limit of 24 ms"),
        (ears("gone.sofa"), "`gone.sofa` is missing, so the built-in ears are used"),
        ("hrtf = 'plain.sofa'".to_owned(), "needs `layout = \"binaural\"`"),
    ] {
        built.write("scene.toml", scene(&listener, 0.0, 0.0));
        let output = built.wavefolk().args(["check", "scene.toml"]).output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.success() && said.contains(warning), "{said}");
    }
    let heard = |listener: &str| click(&built, &scene(listener, 40.0, 0.0), 48_000);
    assert_same(&heard(&ears("gone.sofa")), &heard("layout = 'binaural'"), -200.0);
}

#[test]
fn a_bad_file_is_refused_with_its_name_its_line_and_the_cause() {
    let built = need!(with_small_files());
    built.write("empty.sofa", "");
    built.write("page.sofa", "<html>Not found</html>");
    built.write("cut.sofa", &fs::read(built.path("plain.sofa")).unwrap()[..3000]);
    fs::File::create(built.path("huge.sofa")).unwrap().set_len(129 << 20).unwrap();
    fs::create_dir(built.path("folder.sofa")).unwrap();
    for (name, cause) in [
        ("empty", "it is empty"),
        ("page", "it is not a SOFA file"),
        ("cut", "damaged or cut short"),
        ("huge", "the limit of 128 MiB"),
        ("folder", "it is not a file"),
        ("spectra", "of the type `TF`"),
        ("bare", "no `Data.IR`"),
        ("array", "4 receivers"),
        ("rate", "its sample rate is 0 Hz"),
        ("holes", "not numbers"),
        ("silent", "silent"),
        ("uneven", "`SourcePosition` is not one point for each of its 8"),
        ("many", "the limit of 20000"),
        ("vast", "the limit of"),
    ] {
        built.write("scene.toml", scene(&ears(&format!("{name}.sofa")), 0.0, 0.0));
        let said = refusal(&built, "check scene.toml");
        assert!([cause, &format!("{name}.sofa"), "scene.toml:7:"].iter().all(|part| said.contains(part)), "{said}");
    }
}

#[test]
fn the_ears_are_collected_with_the_scene_and_found_beside_it() {
    let built = need!(with_small_files());
    let before = click(&built, &scene(&ears("plain.sofa"), 45.0, 0.0), 48_000);
    wavefolk(&built, "collect scene.toml out");
    let moved = click(&built, &scene(&ears("/another/computer/plain.sofa"), 45.0, 0.0), 48_000);
    assert_same(&moved, &before, -200.0);
    fs::remove_file(built.path("plain.sofa")).unwrap();
    wavefolk(&built, "render out/scene.toml --seconds 0.1 --input click.wav -o after.wav");
    assert_same(&audio::read(&built.path("after.wav")), &before, -200.0);
}
