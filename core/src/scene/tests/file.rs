use std::fs;
use std::io::{ErrorKind, Write};

use super::{FULL, place};
use crate::scene::{in_form_of, read, save, save_with, text};

#[test]
fn a_scene_reads_the_same_in_every_encoding_and_line_ending() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scène.toml");
    for ending in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{feff}"] {
            let text = format!("{mark}{}", FULL.replace('\n', ending));
            let utf16 = |bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
            for bytes in [text.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
                fs::write(&path, bytes).unwrap();
                assert_eq!(read(&path).unwrap(), FULL);
            }
        }
    }
}

#[test]
fn new_text_takes_the_line_endings_and_the_mark_of_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.toml");
    assert_eq!(in_form_of(&path, "a\r\nb\n"), "a\nb\n");
    let cases: [(&[u8], &str); 4] = [
        (b"x\ny\r\nz\n", "a\nb\n"),
        (b"x\r\ny\nz\r\n", "a\r\nb\r\n"),
        (b"\xef\xbb\xbfx\r\n", "\u{feff}a\r\nb\r\n"),
        (b"\xff\xfex\0\r\0\n\0", "a\r\nb\r\n"),
    ];
    for (old, new) in cases {
        fs::write(&path, old).unwrap();
        assert_eq!(in_form_of(&path, "a\r\nb\n"), new);
    }
}

#[test]
fn a_legacy_code_page_is_named_at_its_first_character() {
    let problem = text::decode(b"format = 1\r\nname = \"Caf\xe9\"\r\n").unwrap_err();
    assert_eq!(problem.place, place(2, 12));
    assert!(problem.message.contains("save the file as UTF-8"), "{problem}");
}

#[test]
fn a_missing_or_oversized_file_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("big.toml");
    assert_eq!(read(&path).unwrap_err().file.as_ref(), Some(&path));
    fs::File::create(&path).unwrap().set_len((4 << 20) + 1).unwrap();
    assert!(read(&path).unwrap_err().message.contains("limit of 4 MiB"));
}

#[test]
fn a_reader_never_sees_half_a_save() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.toml");
    let versions = ["a".repeat(300_000), "b".repeat(200_000)];
    save(&path, &versions[0]).unwrap();
    std::thread::scope(|scope| {
        // Windows may refuse to replace a file that is open, which leaves it whole too.
        let writer = scope.spawn(|| (1..=20).filter(|turn| save(&path, &versions[turn % 2]).is_ok()).count());
        while !writer.is_finished() {
            assert!(fs::read_to_string(&path).map_or(cfg!(windows), |seen| versions.contains(&seen)));
        }
        assert!(writer.join().unwrap() > 0);
    });
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "no draft is left behind");
}

#[test]
fn a_save_that_fails_halfway_leaves_the_old_file_and_no_draft() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.toml");
    save(&path, "old").unwrap();
    assert!(save_with(&path, |file| file.write_all(b"ne").and(Err::<(), _>(ErrorKind::StorageFull.into()))).is_err());
    assert_eq!((fs::read_to_string(&path).unwrap(), fs::read_dir(folder.path()).unwrap().count()), ("old".into(), 1));
}

#[cfg(unix)]
#[test]
fn a_save_goes_through_a_link_and_keeps_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("scene.toml"), folder.path().join("link.toml"));
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&path, &link).unwrap();
    save(&link, "new").unwrap();
    assert!(link.is_symlink());
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o640);

    fs::set_permissions(&path, fs::Permissions::from_mode(0o440)).unwrap();
    assert!(save(&path, "newer").is_err());
    assert_eq!(fs::read_to_string(&path).unwrap(), "new");
}
