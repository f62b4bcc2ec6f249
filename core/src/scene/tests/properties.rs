use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{FULL, scene};
use crate::problem::{Owner, Place};
use crate::scene::*;
use crate::seeded::config;

/// Text that is thick with what TOML gives a meaning to.
fn awkward() -> impl Strategy<Value = String> {
    const PIECES: &[&str] = &[
        "'",
        "'''",
        "\"",
        "\"\"\"",
        "\\",
        "\\n",
        "\\u0041",
        "\n",
        "\r",
        "\r\n",
        "\t",
        "\0",
        "\x7f",
        "\u{85}",
        "\u{feff}",
        " ",
        "#",
        "=",
        "[",
        "]",
        "{",
        "}",
        ".",
        ",",
        "[[agent]]",
        "file = \"",
        "nan",
        "-inf",
        "1e999",
        "0",
        "é",
        "🎵",
    ];
    let piece = prop_oneof![4 => select(PIECES).prop_map(str::to_owned), 1 => any::<char>().prop_map(String::from)];
    prop::collection::vec(piece, 0..8).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn any_text_comes_back_exactly(text in awkward()) {
        let name = format!("a{text}");
        let mut document = Document::parse(FULL).unwrap();
        document.add_agent(&name, &text).unwrap();
        document.set_code(&Owner::Prelude, &text).unwrap();
        document.set(Section::Top, "about", text.as_str()).unwrap();
        document.set_terrain(&TerrainSource::File(name.clone())).unwrap();
        let saved = text::decode(document.to_string().as_bytes()).unwrap();

        let scene = scene(&saved);
        prop_assert_eq!([&scene.about, &scene.prelude.text, &scene.agents[3].code.text], [&text; 3]);
        prop_assert_eq!(&scene.terrain.source, &TerrainSource::File(name.clone()));
        let reopened = Document::parse(&saved).unwrap();
        prop_assert_eq!(reopened.code(&Owner::Agent(name)), Some(text.as_str()));

        for (offset, character) in text.char_indices() {
            let Place { line, column } = scene.prelude.locate(Place::of(&text, offset));
            let found = saved.split_inclusive('\n').nth(line as usize - 1).unwrap().chars().nth(column as usize - 1);
            prop_assert!(found == Some(character) || found == Some('\\'), "{character:?} is not at {line}:{column}");
        }
    }

    #[test]
    fn a_damaged_scene_is_read_or_refused_at_a_place_within_it(
        edits in prop::collection::vec((any::<Index>(), 0..12usize, awkward()), 1..3),
    ) {
        let mut text = FULL.to_owned();
        for (at, length, insert) in edits {
            let start = text.floor_char_boundary(at.index(text.len()));
            text.replace_range(start..text.floor_char_boundary(start + length), &insert);
        }
        match Scene::parse(&text) {
            Ok(before) => {
                let mut document = Document::parse(&text).unwrap();
                document.add_agent("new", "").unwrap();
                prop_assert_eq!(scene(&document.to_string()).agents.len(), before.agents.len() + 1);
            }
            Err(problems) => {
                let lines = text.split(['\n', '\r']).count() as u32;
                prop_assert!(!problems.is_empty());
                prop_assert!(problems.iter().all(|problem| problem.place.line <= lines && !problem.message.contains('\n')));
            }
        }
    }

    #[test]
    fn any_bytes_decode_to_tidy_text_or_are_refused(bytes in prop::collection::vec(any::<u8>(), 0..12)) {
        prop_assert!(!text::decode(&bytes).is_ok_and(|text| text.contains(['\r', '\0'])));
    }
}
