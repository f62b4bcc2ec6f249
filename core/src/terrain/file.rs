//! A terrain from a grid or an image, and the copy of it that a project keeps.

use std::path::Path;
use std::time::SystemTime;

use base64::prelude::{BASE64_STANDARD, Engine};
use miniz_oxide::{deflate, inflate};
use serde::{Deserialize, Serialize};

use super::model::{Kind, Terrain};
use super::shared::Shared;
use super::{grid, picture};
use crate::problem::{Place, Problem};
use crate::scene::read_capped;
use crate::scene::text::{self, excerpt};

/// The largest grid at 25 characters a cell, which is how NumPy saves it.
const FILE_BYTES: usize = 128 << 20;

/// The files that presets stand on, by what `[terrain] file` says to ask for them.
const BUILTIN: [(&str, &[u8]); 3] = [
    ("builtin:night.png", include_bytes!("../../../presets/terrains/night.png")),
    ("builtin:rooms.txt", include_bytes!("../../../presets/terrains/rooms.txt")),
    ("builtin:score.txt", include_bytes!("../../../presets/terrains/score.txt")),
];

/// Tells a changed file without reading it. `None` when there is no file.
pub type Stamp = Option<(u64, Option<SystemTime>)>;

pub fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|file| (file.len(), file.modified().ok()))
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StoredFile {
    /// As the scene writes it.
    pub path: String,
    /// The file's own bytes, which for a JPEG are far fewer than its cells, as zlib in base 64.
    data: Shared<String>,
    /// The file on disk when this copy was last used. `None` until the first load after a project opens.
    #[serde(skip)]
    seen: Option<Stamp>,
}

impl StoredFile {
    /// Makes the next load prefer the file on disk.
    pub fn expire(&mut self) {
        self.seen = Some(None);
    }

    pub fn bytes(&self) -> Option<Vec<u8>> {
        inflate::decompress_to_vec_zlib_with_limit(&BASE64_STANDARD.decode(&*self.data).ok()?, FILE_BYTES).ok()
    }
}

/// Loads a terrain from a file, or a built-in one.
pub fn load(written: &str, path: &Path, place: Place, stored: &mut Option<StoredFile>) -> Result<Terrain, Problem> {
    if written.to_lowercase().starts_with("builtin:") {
        return builtin(written, place);
    }
    let (mut terrain, warning) = load_stored(written, path, place, stored, FILE_BYTES, |bytes| parse(bytes, path))?;
    terrain.warnings.extend(warning);
    Ok(terrain)
}

/// A project opens with its stored copy, so that it sounds as it was saved, and warns if the file is another. Later
/// edits to the file are picked up. A file of more than `limit` bytes is refused.
pub fn load_stored<T>(
    written: &str,
    path: &Path,
    place: Place,
    stored: &mut Option<StoredFile>,
    limit: usize,
    parse: impl Fn(&[u8]) -> Result<T, Problem>,
) -> Result<(T, Option<Problem>), Problem> {
    let now = stamp(path);
    let in_file = |problem| Problem { file: Some(path.to_owned()), ..problem };
    let read = || match path.metadata()? {
        // A pipe or a device could keep the load waiting for ever.
        file if !file.is_file() => Err(std::io::Error::other("it is not a file")),
        _ => read_capped(path, limit),
    };
    if let Some(copy) = stored.as_mut().filter(|copy| copy.path == written)
        && (now.is_none() || copy.seen.is_none_or(|seen| seen == now))
        && let Some(bytes) = copy.bytes()
    {
        copy.seen = Some(now);
        let warning = read().is_ok_and(|on_disk| on_disk != bytes).then(|| {
            let message = format!("`{}` has changed since this project stored it: reload to use it", excerpt(written));
            in_file(Problem::new(Place::START, message))
        });
        return Ok((parse(&bytes).map_err(in_file)?, warning));
    }
    let bytes = read().map_err(|error| Problem::new(place, format!("cannot read `{}`: {error}", path.display())))?;
    let contents = parse(&bytes).map_err(in_file)?;
    let effort = if bytes.len() < 4 << 20 { 6 } else { 1 };
    let data = BASE64_STANDARD.encode(deflate::compress_to_vec_zlib(&bytes, effort)).into();
    *stored = Some(StoredFile { path: written.to_owned(), data, seen: Some(now) });
    Ok((contents, None))
}

fn builtin(written: &str, place: Place) -> Result<Terrain, Problem> {
    let Some((name, bytes)) = BUILTIN.iter().find(|(name, _)| name.eq_ignore_ascii_case(written)) else {
        let names = BUILTIN.map(|(name, _)| name).join(", ");
        return Err(Problem::new(place, format!("there is no `{}`: the built-in files are {names}", excerpt(written))));
    };
    parse(bytes, Path::new(name))
}

fn parse(bytes: &[u8], path: &Path) -> Result<Terrain, Problem> {
    if picture::is_picture(bytes) {
        let field = picture::parse(bytes).map_err(|message| Problem::new(Place::START, message))?;
        return Ok(Terrain::new(field, Kind::Image));
    }
    if image::ImageFormat::from_path(path).is_ok() {
        return Err(Problem::new(Place::START, "cannot read the image: it is neither a PNG nor a JPEG"));
    }
    let text = text::decode(bytes)?;
    let (field, kind) = grid::parse(&text)?;
    let warning = grid::dropped_column(&text).map(|warning| Problem { file: Some(path.to_owned()), ..warning });
    Ok(Terrain { warnings: Vec::from_iter(warning), ..Terrain::new(field, kind) })
}
