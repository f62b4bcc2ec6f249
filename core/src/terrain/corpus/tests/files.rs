use std::fs;

use super::{KIT, RATE, Studio, names, sine, warnings};
use crate::terrain::tests::{scene, terrain};
use crate::terrain::{Job, Kind, load};

/// Each is a 1 kHz sine of amplitude 0.5 at 32 kHz in stereo, encoded by SoX, or for the MP3 by LAME.
const ENCODED: [(&str, &[u8], f32); 4] = [
    ("tone.aiff", include_bytes!("audio/tone.aiff"), 0.05),
    ("tone.flac", include_bytes!("audio/tone.flac"), 0.25),
    ("tone.mp3", include_bytes!("audio/tone.mp3"), 0.25),
    ("tone.ogg", include_bytes!("audio/tone.ogg"), 0.25),
];

#[test]
fn every_format_decodes_to_the_sound_that_was_encoded() {
    let studio = Studio::with_tones(0);
    for (name, bytes, _) in ENCODED {
        studio.write(&name.to_uppercase(), bytes);
    }
    let terrain = studio.load();
    for (name, _, seconds) in ENCODED {
        let (sample, expected) = (&terrain.samples()[terrain.find(name).unwrap()], sine(1000.0, seconds, 32_000));
        assert_eq!((sample.sample_rate, sample.frames.len()), (32_000.0, expected.len()), "{name}");
        let error =
            sample.frames.iter().zip(&expected).map(|(a, b)| (a - b).abs()).sum::<f32>() / expected.len() as f32;
        assert!(error < 0.02, "{name} is off by {error}");
    }
}

#[test]
fn any_depth_and_channel_count_becomes_the_mean_of_the_channels() {
    for (bits, channels) in [(8, 1), (16, 2), (24, 6), (32, 3), (16, 16), (24, 25), (16, 32), (24, 36), (32, 64)] {
        let studio = Studio::with_tones(0);
        let sample_format = hound::SampleFormat::Int;
        let spec = hound::WavSpec { channels, sample_rate: 96_000, bits_per_sample: bits, sample_format };
        let mut writer = hound::WavWriter::create(studio.path("kit/a.wav"), spec).unwrap();
        for sign in [1, -1] {
            (0..channels)
                .for_each(|channel| writer.write_sample(sign * (i32::from(channel == 0) << (bits - 2))).unwrap());
        }
        writer.finalize().unwrap();
        assert_eq!(studio.load().samples()[0].frames, [0.5, -0.5].map(|value| value / f32::from(channels)));
    }
}

/// The file is a sine on three channels, encoded by libsndfile.
#[test]
fn ogg_vorbis_with_more_than_two_channels_is_skipped_and_named() {
    let studio = Studio::with_tones(1);
    studio.write("three.ogg", include_bytes!("audio/three.ogg"));
    let terrain = studio.load();
    assert_eq!(names(&terrain), ["0.wav"]);
    assert!(warnings(&terrain)[0].starts_with("`three.ogg` was skipped: it is Ogg Vorbis with 3 channels"));
}

#[test]
fn channels_that_cancel_are_not_taken_for_silence() {
    let (studio, left) = (Studio::with_tones(0), sine(440.0, 0.1, RATE));
    studio.record("wide.wav", 2, &Vec::from_iter(left.iter().flat_map(|value| [*value, -value])));
    assert_eq!(studio.load().samples()[0].frames, left);
}

#[test]
fn bad_files_are_skipped_and_named_and_litter_passes_without_a_word() {
    let studio = Studio::with_tones(2);
    let whole = fs::read(studio.record("cut.wav", 1, &sine(440.0, 1.0, RATE))).unwrap();
    studio.write("cut.wav", &whole[..whole.len() / 2]);
    studio.write("empty.wav", b"");
    studio.write("garbage.mp3", &Vec::from_iter((0..50_000u32).map(|at| (at.wrapping_mul(at) >> 5) as u8)));
    studio.record("nan.wav", 1, &[0.5, f32::NAN]);
    studio.record("no frames.wav", 1, &[]);
    studio.write("notes.txt", b"kick, snare");
    studio.record("sub/silent.wav", 1, &[0.0; 500]);
    for litter in [".DS_Store", "._0.wav", "0.wav.asd", "sub/Thumbs.db", "__MACOSX/0.wav", ".git/config"] {
        studio.write(litter, b"litter");
    }
    let terrain = studio.load();
    assert_eq!(names(&terrain), ["0.wav", "1.wav", "cut.wav"]);
    let expected = [
        "`cut.wav` is cut short",
        "`empty.wav` was skipped: it is empty",
        "`garbage.mp3` was skipped",
        "`nan.wav` was skipped: it is damaged",
        "`no frames.wav` was skipped",
        "`notes.txt` was skipped",
        "`sub/silent.wav` was skipped: it is silent",
    ];
    let warnings = warnings(&terrain);
    assert!(warnings.len() == 7 && warnings.iter().zip(expected).all(|(a, b)| a.starts_with(b)), "{warnings:#?}");
}

#[test]
fn each_sound_has_one_cell_and_the_rest_are_minus_one() {
    for count in 1..8 {
        let terrain = Studio::with_tones(count).load();
        let field = terrain.field();
        assert_eq!(terrain.kind(), Kind::Samples);
        assert_eq!(field.cells().iter().filter(|cell| **cell != -1.0).count(), count as usize);
        let export: serde_json::Value = serde_json::from_str(&terrain.to_json()).unwrap();
        for (index, portrait) in terrain.portraits().iter().enumerate() {
            let (x, y) = portrait.cell;
            assert_eq!(export["cells"][y][x], index);
            assert_eq!(export["sounds"][index], serde_json::json!({ "file": format!("{index}.wav"), "x": x, "y": y }));
        }
    }
}

#[test]
fn a_sample_is_found_by_path_name_or_stem_in_any_case() {
    let studio = Studio::with_tones(0);
    for name in ["Hard/Kick.wav", "kick.wav", "soft/Cle\u{301} 1.5.wav"] {
        studio.record(name, 1, &sine(440.0, 0.05, RATE));
    }
    let terrain = studio.load();
    let found =
        [r"hard\KICK.wav", "hard/kick", "Kick", "CLÉ 1.5", "clé 1.5.WAV", "snare"].map(|name| terrain.find(name));
    assert_eq!(found, [Some(0), Some(0), Some(1), Some(2), Some(2), None]);
}

#[test]
fn a_folder_that_is_absent_empty_or_oversized_is_refused() {
    let studio = Studio::with_tones(0);
    let message = |keys| terrain(keys, &mut studio.assets()).unwrap_err().message;
    assert!(message("samples = 'nowhere'").contains("nowhere"));
    assert!(message(KIT).contains("no sounds"));

    // 8-bit mono, with a header for 2^28 frames and a hole in place of them.
    let head = b"RIFF\x24\0\0\x10WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0data\0\0\0\x10";
    fs::File::options().write(true).open(studio.write("long.wav", head)).unwrap().set_len(44 + (1 << 28)).unwrap();
    assert!(message(KIT).contains("limit of 768 MiB: the longest is `long.wav`"));

    (0..10_000).for_each(|index| drop(fs::File::create(studio.path(&format!("kit/{index}.wav"))).unwrap()));
    assert!(message(KIT).contains("10001 samples, past the limit of 10000"));
}

#[test]
fn a_header_that_claims_an_impossible_length_does_not_cost_the_folder() {
    let (studio, mut endless) = (Studio::with_tones(1), ENCODED[1].1.to_vec());
    // A FLAC header holds the length in the 36 bits that end at byte 26.
    endless[22] = 0x7f;
    studio.write("endless.flac", &endless);
    assert_eq!(names(&studio.load()), ["0.wav", "endless.flac"]);
}

#[test]
fn a_cancelled_load_fails_and_stores_nothing() {
    let (studio, job) = (Studio::with_tones(3), Job::default());
    let mut assets = studio.assets();
    job.clone().cancel();
    assert!(load(&scene(KIT), &mut assets, &job, &mut |_, _| Ok(0.0)).unwrap_err().message.contains("cancelled"));
    assert!(assets.layout.is_none() && !job.progress().0.is_empty());
}
