//! Files that ffmpeg and SoX write, against ffmpeg's decoding of them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::rig::{Folder, error_db, fixture, has_program, is_there, sine, whole};
use wavefolk_core::samples::{Channels, decode};

/// The difference from ffmpeg that a decoder may have, in dB. These codecs define every bit.
const EXACT: f64 = -140.0;
/// These leave the rounding to the decoder.
const CLOSE: f64 = -60.0;
/// Opus allows any decoder that sounds the same, and ADPCM has two ways to round, whose difference adds up in a block.
const ALIKE: f64 = -40.0;

/// A file's extension, the writer's arguments and the tolerance.
type Recipe = (&'static str, &'static str, f64);

const BY_FFMPEG: &[Recipe] = &[
    ("wav", "-c:a pcm_u8", EXACT),
    ("wav", "-c:a pcm_s24le", EXACT),
    ("wav", "-c:a pcm_f64le", EXACT),
    ("wav", "-c:a pcm_alaw", EXACT),
    ("wav", "-c:a pcm_mulaw", EXACT),
    ("wav", "-c:a pcm_s24le -rf64 always -write_bext 1", EXACT),
    ("wav", "-c:a adpcm_ms", ALIKE),
    ("wav", "-c:a adpcm_ima_wav", ALIKE),
    ("wav", "-c:a libgsm_ms -ac 1 -ar 8000", EXACT),
    ("wav", "-c:a libmp3lame", CLOSE),
    ("wav", "-c:a mp2", CLOSE),
    ("w64", "-c:a pcm_s16le", EXACT),
    ("w64", "-c:a pcm_f32le", EXACT),
    ("w64", "-c:a adpcm_ima_wav", ALIKE),
    ("aiff", "-c:a pcm_s8", EXACT),
    ("aiff", "-c:a pcm_u8", EXACT),
    ("aiff", "-c:a pcm_s24be -write_id3v2 1 -metadata title=odd", EXACT),
    ("aiff", "-c:a pcm_s16le", EXACT),
    ("aiff", "-c:a pcm_f32be", EXACT),
    ("aiff", "-c:a pcm_alaw", EXACT),
    ("aiff", "-c:a adpcm_ima_qt", EXACT),
    ("caf", "-c:a pcm_s8", EXACT),
    ("caf", "-c:a pcm_s24le", EXACT),
    ("caf", "-c:a pcm_f32be", EXACT),
    ("caf", "-c:a pcm_mulaw", EXACT),
    ("caf", "-c:a adpcm_ima_qt", EXACT),
    ("caf", "-c:a alac", EXACT),
    ("au", "-c:a pcm_s16be", EXACT),
    ("flac", "-sample_fmt s16", EXACT),
    ("flac", "-sample_fmt s32 -ac 1", EXACT),
    ("oga", "-c:a flac", EXACT),
    ("ogg", "-c:a libvorbis", CLOSE),
    ("opus", "-c:a libopus", ALIKE),
    ("opus", "-c:a libopus -ac 1 -frame_duration 60", ALIKE),
    ("opus", "-c:a libopus -application voip -b:a 12k -ac 1", ALIKE),
    ("opus", "-c:a libopus -application voip -b:a 28k", ALIKE),
    ("mp3", "-write_id3v1 1 -metadata title=both", CLOSE),
    ("mp3", "-q:a 4 -write_xing 0", CLOSE),
    ("m4a", "-c:a aac -aac_pns 0", CLOSE),
    ("m4a", "-c:a aac -aac_pns 0 -ac 1 -ar 22050 -movflags +faststart", CLOSE),
    ("m4a", "-c:a alac -sample_fmt s16p", EXACT),
    ("m4a", "-c:a alac -sample_fmt s32p -ar 96000", EXACT),
    ("aac", "-c:a aac -aac_pns 0", CLOSE),
];

const BY_SOX: &[Recipe] = &[
    ("wav", "-b 24", EXACT),
    ("wav", "-b 32 -e signed", EXACT),
    ("wav", "-e ms-adpcm", ALIKE),
    ("wav", "-e ima-adpcm", ALIKE),
    ("wav", "-e gsm-full-rate -c 1 -r 8000", EXACT),
    ("wav", "-e u-law", EXACT),
    ("w64", "-b 24", EXACT),
    ("aiff", "-b 32", EXACT),
    ("aifc", "-b 16", EXACT),
    ("aifc", "-e float -b 32", EXACT),
    ("caf", "-b 16", EXACT),
    ("flac", "-b 24", EXACT),
    ("ogg", "-C 5", CLOSE),
];

fn run(program: &str, folder: &Folder, arguments: &str) -> Vec<u8> {
    let output = Command::new(program).current_dir(folder.path("")).args(arguments.split(' ')).output().unwrap();
    assert!(output.status.success(), "{program} {arguments}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// Builds of ffmpeg outside Debian often leave out some of the encoders that are used here.
fn has_ffmpeg() -> bool {
    has_program("ffmpeg") && {
        let encoders = String::from_utf8(run("ffmpeg", &Folder::new(), "-encoders")).unwrap();
        let has = |name| is_there(&format!("ffmpeg's {name}"), encoders.contains(name));
        ["libgsm_ms", "libmp3lame", "libopus", "libvorbis"].into_iter().all(has)
    }
}

/// With a different chord in each channel, and a length that fills no block.
fn with_source() -> Folder {
    let chord = |low, high| {
        let (low, high) = (sine(low, 0.3701, 44_100), sine(high, 0.3701, 44_100));
        Vec::from_iter(low.iter().zip(high).map(|(low, high)| 0.7 * low + 0.3 * high))
    };
    let folder = Folder::new();
    folder.wav_at("source.wav", 44_100, &[&chord(220.0, 1900.0), &chord(330.0, 2500.0)]);
    folder
}

/// What is wrong with our decoding of a file, if anything.
fn fault(folder: &Folder, name: &str, tolerance: f64) -> Option<String> {
    let decoded = match whole(&folder.path(name)) {
        Ok(decoded) => decoded,
        Err(reason) => return Some(reason),
    };
    let sample = decoded.sample;
    // ffmpeg's own Opus decoder resamples speech with another delay than the reference's.
    let decoder = if name.ends_with("opus") { "-c:a libopus " } else { "" };
    let raw = run("ffmpeg", folder, &format!("-v error {decoder}-i {name} -f f32le -"));
    let expected = Vec::from_iter(raw.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)));
    let found = match sample.is_stereo() {
        true => sample.left().into_iter().zip(sample.right()).flat_map(<[f32; 2]>::from).collect(),
        false => sample.frames.clone(),
    };
    let error = error_db(&found, &expected);
    // ffmpeg leaves in what some encoders add at the end, so the source's own length is right too.
    let is_as_long = found.len() == expected.len() || (sample.seconds() - 0.3701).abs() < 1e-4;
    let lengths = format!("{} values for {}", found.len(), expected.len());
    decoded.damage.or((error > tolerance || error.is_nan() || !is_as_long).then(|| format!("{error:.1} dB, {lengths}")))
}

fn assert_all(recipes: &[Recipe], write: impl Fn(&Folder, &str, &str)) {
    let folder = with_source();
    let faults = recipes.iter().enumerate().filter_map(|(index, (extension, arguments, tolerance))| {
        let name = format!("{index}.{extension}");
        write(&folder, arguments, &name);
        fault(&folder, &name, *tolerance).map(|fault| format!("{extension} {arguments}: {fault}"))
    });
    let faults = Vec::from_iter(faults);
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn what_ffmpeg_writes_decodes_as_it_does_in_ffmpeg() {
    if has_ffmpeg() {
        assert_all(BY_FFMPEG, |folder, how, name| drop(run("ffmpeg", folder, &format!("-i source.wav {how} {name}"))));
    }
}

#[test]
fn what_sox_writes_decodes_as_it_does_in_ffmpeg() {
    if has_ffmpeg() && has_program("sox") {
        assert_all(BY_SOX, |folder, how, name| drop(run("sox", folder, &format!("source.wav {how} {name}"))));
    }
}

#[test]
fn a_file_written_to_a_pipe_is_whole_and_has_no_warning() {
    if !has_ffmpeg() {
        return;
    }
    let folder = with_source();
    let source = whole(&folder.path("source.wav")).unwrap().sample.frames;
    for format in ["wav", "wav -rf64 always", "w64", "aiff", "caf", "au", "flac"] {
        let piped = run("ffmpeg", &folder, &format!("-i source.wav -f {format} -"));
        let decoded = whole(&folder.write("piped", &piped)).unwrap();
        assert_eq!((decoded.sample.frames.len(), decoded.damage), (source.len(), None), "{format}");
        assert!(error_db(&decoded.sample.frames, &source) < -80.0, "{format}");
    }
}

#[test]
fn a_file_that_is_cut_short_plays_what_is_there_with_a_warning() {
    if !has_ffmpeg() {
        return;
    }
    let folder = Folder::new();
    folder.wav("source.wav", &sine(440.0, 4.0, 48_000));
    for name in ["a.wav", "a.aiff", "a.caf", "a.w64", "a.flac", "a.mp3", "a.ogg", "a.opus", "a.m4a"] {
        let how = if name == "a.m4a" { "-movflags +faststart " } else { "" };
        run("ffmpeg", &folder, &format!("-i source.wav -ac 2 {how}{name}"));
        let full = whole(&folder.path(name)).unwrap().sample.frames;
        let bytes = fs::read(folder.path(name)).unwrap();
        let cut =
            whole(&folder.write(name, &bytes[..bytes.len() * 4 / 5])).unwrap_or_else(|why| panic!("{name}: {why}"));
        assert!(cut.damage.is_some_and(|damage| damage.starts_with("is cut short")), "{name}");
        let frames = cut.sample.frames;
        assert!(frames.len() > full.len() / 3 && full.starts_with(&frames), "{name}: {} frames", frames.len());
    }
}

#[test]
fn files_joined_end_to_end_play_to_the_end() {
    if !has_ffmpeg() {
        return;
    }
    let folder = with_source();
    for extension in ["mp3", "ogg", "opus"] {
        let part = |index: usize| {
            run("ffmpeg", &folder, &format!("-i source.wav {index}.{extension}"));
            fs::read(folder.path(&format!("{index}.{extension}"))).unwrap()
        };
        let seconds = whole(&folder.write("joined", &[part(0), part(1)].concat())).unwrap().sample.seconds();
        assert!((0.74..0.82).contains(&seconds), "{extension}: {seconds} s");
    }
}

pub fn odd_files() -> Vec<PathBuf> {
    let mut files = Vec::from_iter(fs::read_dir(fixture("audio")).unwrap().map(|entry| entry.unwrap().path()));
    files.retain(|file| file.extension().is_some_and(|extension| extension != "md"));
    files.sort();
    files
}

#[test]
fn each_odd_file_gives_the_tone_that_it_was_made_from() {
    assert_eq!(odd_files().len(), 15);
    for path in odd_files() {
        let name = path.file_name().unwrap().to_str().unwrap();
        for channels in [Channels::Mono, Channels::Stereo] {
            let decoded = decode(&path, f64::INFINITY, channels).unwrap_or_else(|why| panic!("{name}: {why}"));
            let sample = decoded.sample;
            assert_eq!(decoded.damage.is_some(), name == "cut_short.wav", "{name}");
            // A bare MP3 has no note of its encoder's delay.
            let delay = if name == "mp3_in_wav.wav" { 1105 } else { 0 };
            let decay = |at: usize| (-6.0 * at as f32 / sample.sample_rate).exp();
            let tone = sine(440.0, 0.25, sample.sample_rate as u32).into_iter().enumerate();
            let error = error_db(&sample.frames[delay..], &Vec::from_iter(tone.map(|(at, value)| value * decay(at))));
            assert!(error < -20.0, "{name} is off by {error} dB");
            let seconds = if name == "cut_short.wav" { 0.8 } else { 0.25 };
            assert!(
                (sample.seconds() - seconds).abs() < if delay > 0 { 0.04 } else { 0.002 },
                "{name}: {}",
                sample.seconds()
            );
        }
    }
}

#[test]
fn tags_before_and_after_any_file_change_nothing() {
    let id3v2 = [&b"ID3\x04\0\0\0\0\x02\x00"[..], &[0x55; 256]].concat();
    let id3v1 = [&b"TAG"[..], &[b'a'; 125]].concat();
    let ape_end = |flags: u8| [&b"APETAGEX\xd0\x07\0\0\x2a\0\0\0\x01\0\0\0\0\0\0"[..], &[flags], &[0; 8]].concat();
    let ape = [ape_end(0xa0), b"0123456789".to_vec(), ape_end(0x80)].concat();
    let lyrics = b"LYRICSBEGINla000013LYRICS200".to_vec();
    let wrappings = [
        (id3v2.clone(), id3v1.clone()),
        ([&id3v2[..], &[0; 100], &id3v2].concat(), ape.clone()),
        (Vec::new(), [ape, lyrics, id3v1].concat()),
    ];
    let folder = Folder::new();
    let frames = |path: &Path| whole(path).map(|decoded| (decoded.sample.frames, decoded.damage));
    for path in odd_files().iter().filter(|path| !path.ends_with("cut_short.wav")) {
        for (index, (before, after)) in wrappings.iter().enumerate() {
            let tagged = folder.write("tagged", &[&before[..], &fs::read(path).unwrap(), after].concat());
            assert!(frames(&tagged) == frames(path), "{} in wrapping {index}", path.display());
        }
    }
}
