//! Tells the kind of a file from its first bytes, and hands it to its reader.

use super::bytes::Bytes;
use super::coded::Coded;
use super::stream::Stream;
use super::track::{Encoding, Track};
use super::{aiff, au, caf, flac, mp4, tags, wav};

/// No page of an Ogg file is longer.
const OGG_PAGE: u64 = 65_307;

pub enum Contents {
    Track(Track, Bytes),
    Coded(Coded),
}

pub fn open(file: Bytes) -> Result<Stream, String> {
    match identify(file)? {
        Contents::Track(track, file) => track.open(file),
        Contents::Coded(coded) => coded.open(),
    }
}

pub fn identify(mut file: Bytes) -> Result<Contents, String> {
    if file.len() == 0 {
        return Err("it is empty".to_owned());
    }
    let start = tags::start(&mut file);
    let mut file = file.part(start..u64::MAX);
    let magic = file.at(0, 4);
    let track = match &magic[..] {
        b"RIFF" | b"RIFX" | b"RF64" | b"BW64" | b"riff" => Some(wav::read(&mut file, &magic)?),
        b"FORM" => Some(aiff::read(&mut file)?),
        b".snd" => Some(au::read(&mut file)?),
        b"caff" => caf::read(&mut file)?,
        _ => None,
    };
    Ok(match track {
        Some(Track { encoding: Encoding::Nested, sound, markers, .. }) => {
            let is_cut_short = sound.end().saturating_sub(file.len()) > 1;
            Contents::Coded(Coded { is_cut_short, markers, ..coded(file.part(sound.start..sound.end())) })
        }
        Some(track) => Contents::Track(track, file),
        None => Contents::Coded(coded(file)),
    })
}

fn coded(mut file: Bytes) -> Coded {
    let magic = file.at(0, 8);
    // An MP4 keeps its tags inside, where they must stay.
    if magic.ends_with(b"ftyp") {
        let edit = mp4::edit(&mut file);
        let end = mp4::audio_end(&mut file);
        return Coded { edit, ..Coded::new(file.claiming(end)) };
    }
    let end = tags::end(&mut file);
    let mut file = file.part(0..end);
    match magic.get(..4) {
        Some(b"fLaC") => Coded::new(flac::mended(file)),
        Some(b"OggS") => Coded { is_cut_short: !has_last_page(&mut file), ..Coded::new(file) },
        _ => Coded::new(file),
    }
}

/// An Ogg file has no length in its header. Its last page says that it is the last.
fn has_last_page(file: &mut Bytes) -> bool {
    let tail = file.at(file.len().saturating_sub(2 * OGG_PAGE), 2 * OGG_PAGE as usize);
    let is_whole_and_last = |page: &[u8]| {
        let sizes = page.get(27..27 + usize::from(*page.get(26)?))?;
        Some(
            page[5] & 4 != 0
                && page.len() >= 27 + sizes.len() + sizes.iter().map(|size| usize::from(*size)).sum::<usize>(),
        )
    };
    let last = tail.windows(5).rposition(|mark| mark == b"OggS\0");
    last.and_then(|start| is_whole_and_last(&tail[start..])).unwrap_or(false)
}
