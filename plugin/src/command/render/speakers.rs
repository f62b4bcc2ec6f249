//! The speakers that a WAV file names for its channels.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

/// Where hound, which writes the extensible header for more than two channels, puts the mask of speakers.
const MASK_OFFSET: u64 = 40;
/// Front left and right, back left and right.
const QUAD: u32 = 0x33;
/// WAV has no names for a ring of eight, so players are told to take the channels in order.
const UNNAMED: u32 = 0;

/// Corrects a finished file. hound names the first speakers of WAV's list, and the fourth of those is the subwoofer.
pub fn label(wav: &mut File, channels: u16) -> io::Result<()> {
    if channels > 2 {
        wav.seek(SeekFrom::Start(MASK_OFFSET))?;
        wav.write_all(&if channels == 4 { QUAD } else { UNNAMED }.to_le_bytes())?;
    }
    Ok(())
}
