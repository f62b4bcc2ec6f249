//! Opening a `.vstpreset` from the editor. A host offers each plugin only the presets that carry its own class ID, and
//! this is the way to those of the other two.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use serde_json::Value;

use super::data::Piece;
use super::state;

/// No state that Wavefolk saves is near this size.
const MOST_BYTES: u64 = 256 << 20;
/// Where the header has the offset of the list of chunks.
const LIST_OFFSET: usize = 40;
/// A chunk's tag, offset and length.
const ENTRY_BYTES: usize = 20;

pub fn is_named(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("vstpreset"))
}

/// The scene, drafts and faders in a preset. An error reads on from the file's name.
pub fn read(path: &Path) -> Result<Piece, String> {
    let unreadable = |error| format!("cannot be read ({error})");
    let metadata = fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() || metadata.len() > MOST_BYTES {
        return Err(format!("is not a file of at most {} MiB", MOST_BYTES >> 20));
    }
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes)).map_err(unreadable)?;
    if !bytes.starts_with(b"VST3") {
        return Err("is not a VST3 preset".into());
    }
    let json = component(&bytes).ok_or("is cut short or damaged")?;
    let found: Value = serde_json::from_slice(json).unwrap_or_default();
    let fields = serde_json::from_value(found["fields"].clone()).map_err(|_| "is damaged, or is not Wavefolk's")?;
    state::piece(&fields, |id| found["params"][id]["f32"].as_f64().map(|value| value as f32))
}

/// The chunk that holds the plugin's state.
fn component(file: &[u8]) -> Option<&[u8]> {
    let number = |bytes: &[u8], at: usize| usize::try_from(u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?)).ok();
    let list = file.get(number(file, LIST_OFFSET)?..)?.strip_prefix(b"List")?;
    let entry = list.get(4..)?.chunks_exact(ENTRY_BYTES).find(|entry| entry.starts_with(b"Comp"))?;
    file.get(number(entry, 4)?..)?.get(..number(entry, 12)?)
}
