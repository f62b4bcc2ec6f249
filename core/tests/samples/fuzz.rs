//! Seeded mutations of good files, through our own container code. It must end, and not panic.

use std::panic::catch_unwind;
use std::time::{Duration, Instant};

use wavefolk_core::random::Random;
use wavefolk_core::samples::decode::walk_containers;

use crate::formats::odd_files;
use crate::rig::fixture;

/// Sizes and counts at which arithmetic goes wrong.
const EDGES: [u64; 10] = [0, 1, 2, 7, 0x7f, 0xffff, 0x7fff_ffff, 0xffff_ffff, i64::MAX as u64, u64::MAX];
const NAMES: [&[u8]; 24] = [
    b"RIFF",
    b"RIFX",
    b"RF64",
    b"riff",
    b"FORM",
    b"AIFC",
    b"caff",
    b".snd",
    b"fmt ",
    b"data",
    b"ds64",
    b"smpl",
    b"inst",
    b"SSND",
    b"MARK",
    b"INST",
    b"ima4",
    b"GSM ",
    b"ID3\x04",
    b"APETAGEX",
    b"LYRICS200",
    b"TAG",
    b"udta",
    b"iTunSMPB",
];

/// The ends of each file, where its structure is, and any others in the folder that `FUZZ_SEEDS` names.
fn seeds() -> Vec<Vec<u8>> {
    let more = std::env::var_os("FUZZ_SEEDS").into_iter().flat_map(|folder| std::fs::read_dir(folder).unwrap());
    let files =
        odd_files().into_iter().chain([fixture("loops/root_a4.wav")]).chain(more.map(|file| file.unwrap().path()));
    let ends =
        |file: Vec<u8>| if file.len() > 6000 { [&file[..1000], &file[file.len() - 1000..]].concat() } else { file };
    files.map(|path| ends(std::fs::read(path).unwrap())).collect()
}

fn mutant(seeds: &[Vec<u8>], case: u64) -> Vec<u8> {
    let mut random = Random::new(case);
    let mut below = |count: usize| (random.between(0.0, count as f64) as usize).min(count.saturating_sub(1));
    let mut file = seeds[below(seeds.len())].clone();
    for _ in 0..=below(5) {
        let depth = [128, 1024][below(2)];
        let reach = below(file.len().min(depth).max(1));
        let at = if below(3) == 0 { file.len() - reach.min(file.len()) } else { reach };
        let width = [1, 2, 4, 8][below(4)];
        let edge = EDGES[below(EDGES.len())];
        let other = &seeds[below(seeds.len())];
        let patch = match below(7) {
            0 => vec![below(256) as u8],
            1 | 2 => edge.to_le_bytes()[..width].to_vec(),
            3 => edge.to_be_bytes()[8 - width..].to_vec(),
            4 => NAMES[below(NAMES.len())].to_vec(),
            5 => other[below(other.len().min(200))..].iter().copied().take(below(64)).collect(),
            _ => Vec::new(),
        };
        let replaced = if below(8) == 0 { below(file.len() + 1) } else { patch.len() };
        file.splice(at..(at + replaced).min(file.len()), patch);
    }
    file
}

/// How many of the mutants were still read.
fn survive(cases: impl Iterator<Item = u64>) -> (usize, usize) {
    let seeds = seeds();
    let outcomes = cases.map(|case| {
        let file = mutant(&seeds, case);
        catch_unwind(|| walk_containers(&file))
            .unwrap_or_else(|_| panic!("case {case}: {:?}", file.escape_ascii().to_string()))
    });
    outcomes.fold((0, 0), |(read, all), outcome| (read + usize::from(outcome.is_ok()), all + 1))
}

#[test]
fn mutated_containers_are_read_or_refused() {
    let (read, all) = survive(0..20_000);
    assert!(read > all / 10 && read < all, "{read} of {all} were read, so the mutations test little");
}

#[test]
#[ignore = "runs for ten minutes"]
fn mutated_containers_are_read_or_refused_for_ten_minutes() {
    let start = Instant::now();
    let (read, all) = survive((0..).take_while(|_| start.elapsed() < Duration::from_secs(600)));
    println!("{all} files, of which {read} were read");
}
