//! Zip archives, which every Windows opens with nothing installed.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::UNIX_EPOCH;

use anyhow::Result;
use flate2::Compression;
use flate2::write::DeflateEncoder;
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, ZipArchiveWriter};

/// Packs `folder`, so that it unpacks as `name`.
pub fn pack(folder: &Path, name: &str, archive: &Path) -> Result<()> {
    let mut zip = ZipArchiveWriter::new(BufWriter::new(File::create(archive)?));
    add(&mut zip, folder, name)?;
    Ok(zip.finish()?.flush()?)
}

fn add(zip: &mut ZipArchiveWriter<impl Write>, path: &Path, name: &str) -> Result<()> {
    if path.is_dir() {
        let mut names = fs::read_dir(path)?.map(|entry| Ok(entry?.file_name())).collect::<Result<Vec<_>>>()?;
        names.sort();
        return names.iter().try_for_each(|inner| add(zip, &path.join(inner), &format!("{name}/{}", inner.display())));
    }
    // Hosts tell a new version of a plugin by its date.
    let date = UtcDateTime::from_unix(path.metadata()?.modified()?.duration_since(UNIX_EPOCH)?.as_secs().try_into()?);
    let (mut entry, checked) =
        zip.new_file(name).compression_method(CompressionMethod::DEFLATE).last_modified(date).start()?;
    let mut writer = checked.wrap(DeflateEncoder::new(&mut entry, Compression::default()));
    io::copy(&mut File::open(path)?, &mut writer)?;
    let (encoder, sums) = writer.finish()?;
    encoder.finish()?;
    entry.finish(sums)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn an_archive_holds_each_file_under_the_folders_name() {
        let folder = tempfile::tempdir().unwrap();
        let [contents, archive] = ["contents", "a.zip"].map(|name| folder.path().join(name));
        fs::create_dir_all(contents.join("docs")).unwrap();
        fs::write(contents.join("docs/größe.md"), "deep").unwrap();
        fs::write(contents.join("LICENSE"), "").unwrap();
        pack(&contents, "wavefolk-1", &archive).unwrap();

        let zip = rawzip::ZipArchive::from_slice(fs::read(archive).unwrap()).unwrap();
        let (mut entries, mut found) = (zip.entries(), Vec::new());
        while let Some(entry) = entries.next_entry().unwrap() {
            let packed = zip.get_entry(entry.wayfinder()).unwrap();
            let mut text = format!("{}: ", entry.file_path().try_normalize().unwrap().as_ref());
            let mut reader = packed.verifying_reader(flate2::bufread::DeflateDecoder::new(packed.data()));
            reader.read_to_string(&mut text).unwrap();
            found.push(text);
        }
        assert_eq!(found, ["wavefolk-1/LICENSE: ", "wavefolk-1/docs/größe.md: deep"]);
    }
}
