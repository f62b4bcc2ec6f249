use super::{FULL, place, scene, slots};
use crate::limits;
use crate::problem::Place;
use crate::scene::*;

/// Checks the one problem of a scene whose first line is `format = 1` and whose next are `body`.
#[track_caller]
fn refused(body: &str, at: (u32, u32), words: &[&str]) {
    let problems = Scene::parse(&format!("format = 1\n{body}")).expect_err("the scene is at fault");
    assert_eq!(problems.len(), 1, "{problems:?}");
    assert_eq!(problems[0].place, place(at.0, at.1), "{}", problems[0]);
    assert!(words.iter().all(|word| problems[0].message.contains(word)), "{}", problems[0]);
}

fn agent(name: &str, keys: &str) -> String {
    format!("[[agent]]\nname = '{name}'\ncode = ''\n{keys}\n")
}

#[test]
fn a_bare_scene_has_the_documented_defaults() {
    let spelled_out = r#"format = 1
        name = "Untitled"
        about = ""
        seed = 1
        scale = "chromatic C"
        transpose = 0
        tempo = 120
        macros = []
        world = { width = 32, height = 32, cell = 0.25, edges = "wrap", rate = 60 }
        terrain = { walls = false, slice = false, paint = [] }
        law = { kind = "air", speed = 343, rolloff = 1, absorption = 1, on_beat = true, quality = "normal" }
        listener = { heading = 0, layout = "stereo" }"#;
    assert_eq!(scene("format = 1"), scene(spelled_out));
}

#[test]
fn every_table_is_read() {
    let scene = scene(FULL);
    assert_eq!((scene.name.as_str(), scene.seed, scene.scale.to_string().as_str()), ("Café", 7, "minor D"));
    assert_eq!(scene.macros, [0.5, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    assert_eq!((scene.world.width, scene.world.height, scene.world.edges), (20, 10, Edges::Bounce));
    assert!(scene.terrain.walls && matches!(scene.terrain.source, TerrainSource::Code(code) if code.text == "sin(x)"));
    assert_eq!((scene.law.kind, scene.law.speed), (LawKind::Prism, 50.0));
    assert_eq!((scene.listener.start, scene.listener.layout), (Start { x: Some(3.0), y: None, z: None }, Layout::Quad));
    let [bass, lead, _] = &scene.agents[..] else { panic!("three agents") };
    assert_eq!((bass.volume, bass.code.text.as_str(), bass.place), (-6.0, "x = 1;\nsynth(\"saw\");\n", place(27, 1)));
    assert_eq!((lead.count, lead.pool), (3, None));
}

#[test]
fn values_may_have_any_letter_case() {
    let loud = "format = 1\nscale = 'Minor d'\nworld.edges = 'Clamp'\nlaw = { kind = 'FLAT', on_beat = 'False' }";
    assert_eq!(scene(loud), scene(&loud.to_lowercase().replace("'false'", "false")));
    assert_eq!(scene(loud).world.edges, Edges::Clamp);
}

#[test]
fn an_unknown_key_is_named_with_the_nearest_known_one() {
    refused("[world]\n  widht = 3", (3, 3), &["`widht`", "[world]", "`width`"]);
    refused("[wrold]", (2, 2), &["`wrold`", "`world`"]);
    refused("[[agents]]", (2, 3), &["`agents`", "`agent`"]);
    refused(&agent("a", "Volume = 1"), (5, 1), &["`Volume`", "`volume`"]);
    refused("[law]\ntempo = 90", (3, 1), &["`tempo`", "top of the file"]);
    refused("[law]\nzzz = 90", (3, 1), &["`zzz`", "rolloff"]);
}

#[test]
fn a_bad_value_is_named_at_its_place() {
    refused("tempo = 0", (2, 9), &["`tempo`", "from 1"]);
    refused("tempo = nan", (2, 9), &["`tempo`", "nan"]);
    refused("tempo = '120'", (2, 9), &["`tempo`", "number"]);
    refused("macros = [0, 1.5]", (2, 14), &["`macros`", "1.5"]);
    refused("world = { edges = 'é', }", (2, 19), &["\"bounce\"", "'é'"]);
    refused("world.width = 2.5", (2, 15), &["whole"]);
    refused("scale = 'minr D'", (2, 9), &["`minor`"]);
    refused("world = 3", (2, 1), &["[world]"]);
    refused("[agent]", (2, 2), &["[[agent]]"]);
    refused("[terrain]\nfile = 'a'\ncode = 'x'", (4, 1), &["`file`", "`code`"]);
    refused("[terrain]\npaint = [[1, 2, 3], [1, -2, 3]]", (3, 21), &["[x, y, value]"]);
    refused("name = “Piece”", (2, 8), &["straight quotes"]);
    refused("```toml", (2, 8), &["Markdown fence"]);
    refused("seed = 1\nseed = 2", (3, 1), &["duplicate", "`seed`"]);
}

#[test]
fn all_problems_come_at_once_in_the_order_of_the_file() {
    let problems = Scene::parse("format = 1\n[law]\nspeed = 0\n[world]\nrate = 0\nfoo = 1").unwrap_err();
    assert_eq!(Vec::from_iter(problems.iter().map(|problem| problem.place.line)), [3, 5, 6]);
}

#[test]
fn the_format_is_required_and_a_newer_one_is_named_alone() {
    assert!(Scene::parse("name = 'a'").unwrap_err()[0].message.contains("`format` is missing"));
    assert!(Scene::parse("format = 0").is_err());
    let problems = Scene::parse("format = 3\nfuture = true").unwrap_err();
    assert!(matches!(&problems[..], [only] if only.message.contains("newer") && only.place == place(1, 10)));
}

#[test]
fn agents_need_their_own_names_and_slots() {
    refused(&agent("a", "").repeat(2), (7, 8), &["already", "`a`"]);
    refused(&[agent("a", "slot = 4"), agent("b", "slot = 4")].concat(), (9, 8), &["slot 4", "`a`"]);
    refused(&agent("Listener", ""), (3, 8), &["listener"]);
    refused(&agent(" ", ""), (3, 8), &["empty"]);
    refused("[[agent]]\nname = 'a'", (2, 1), &["`code`"]);
    refused(&agent("a", "count = 4\npool = 3"), (6, 8), &["`pool`", "from 4"]);
}

#[test]
fn an_agent_with_no_slot_takes_the_first_that_no_other_asks_for() {
    let text = ["format = 1\n".to_owned(), agent("a", ""), agent("b", "slot = 1"), agent("c", "")].concat();
    assert_eq!(slots(&scene(&text)), [("a", 2), ("b", 1), ("c", 3)]);
}

#[test]
fn a_volume_of_minus_infinity_is_silence() {
    assert_eq!(scene(&format!("format = 1\n{}", agent("a", "volume = -inf"))).agents[0].volume, limits::SILENT_DB);
    refused(&agent("a", "volume = inf"), (5, 10), &["`volume`"]);
}

#[test]
fn each_limit_is_reached_and_then_refused_by_name() {
    let agents = |count: usize| String::from_iter((0..count).map(|index| agent(&index.to_string(), "")));
    let prelude = |bytes: usize| format!("prelude = '{}'", " ".repeat(bytes));
    let copies = |more: usize| [agent("a", "count = 4000"), agent("b", &format!("pool = {more}"))].concat();
    let paint = |cells: usize| format!("terrain.paint = [{}]", "[2047, 2047, -0.5],".repeat(cells));
    for body in [agents(32), prelude(65_536), copies(96), paint(PAINTED_CELLS), "world.width = 2048".to_owned()] {
        scene(&format!("format = 1\n{body}"));
    }
    refused(&agents(33), (130, 1), &["limit of 32"]);
    refused(&prelude(65_537), (2, 11), &["limit of 64 KiB"]);
    refused(&copies(97), (9, 8), &["limit of 4096"]);
    refused(&paint(PAINTED_CELLS + 1), (2, 17), &["limit of 20000"]);
    refused("world.width = 2049", (2, 15), &["limit of 2048"]);
    refused(&"#".repeat(4 << 20), (1, 1), &["limit of 4 MiB"]);
}

#[test]
fn deep_nesting_and_floods_of_values_are_refused() {
    let bodies = [
        format!("a = {}1{}", "[".repeat(10_000), "]".repeat(10_000)),
        format!("a = {}1{}", "{a = ".repeat(10_000), "}".repeat(10_000)),
        format!("{}a = 1", "a.".repeat(10_000)),
        format!("[{}a]", "a.".repeat(10_000)),
        format!("a = [{}]", "1,".repeat(2_000_000)),
    ];
    for body in bodies {
        let problems = Scene::parse(&format!("format = 1\n{body}")).unwrap_err();
        assert!(problems[0].message.contains("limit") && problems[0].place.line == 2, "{}", problems[0]);
    }
    let unknown_keys = String::from_iter((0..50_000).map(|key| format!("k{key} = 1\n")));
    assert!(Scene::parse(&unknown_keys).unwrap_err().len() < 100);
}

#[test]
fn a_place_in_a_snippet_is_found_in_every_kind_of_string() {
    let strings = [
        r"'é\n @'",
        r#""é\t\"a\"\n\u00e9\U0001F3B5\x41\\ @ \n""#,
        "'''\né\n\n  \\n @\n'''",
        "''' @'''",
        "\"\"\"\na\\n\"b\" \\  \n\n   c\n é@\"\"\"",
        "\"\"\"\\\n   @\"\"\"",
    ];
    for string in strings {
        let text = format!("format = 1\n  prelude = {string}\n");
        for saved in [text.clone(), format!("\u{feff}{}", text.replace('\n', "\r\n"))] {
            let code = scene(&saved).prelude;
            let within = Place::of(&code.text, code.text.find('@').unwrap());
            assert_eq!(code.locate(within), Place::of(&text, text.find('@').unwrap()), "{string}");
        }
    }
}

#[test]
fn a_place_past_a_snippet_is_its_end() {
    assert_eq!(scene("format = 1\nprelude = 'abc'").prelude.locate(place(9, 9)), place(2, 15));
}

#[test]
fn a_windows_path_may_be_typed_with_single_backslashes() {
    let cases = [
        (r#""grids\new\terrain.txt""#, "grids/new/terrain.txt"),
        (r#""C:\Users\me\a.txt""#, "C:/Users/me/a.txt"),
        (r#""grids\\new.txt""#, r"grids\new.txt"),
        (r#""caf\u00e9.txt""#, "café.txt"),
        (r#""\\server\share\a.txt""#, "//server/share/a.txt"),
        (r#""kit\" # a folder"#, "kit/"),
        (r#""12\" mix.txt""#, "12\" mix.txt"),
    ];
    for (typed, meant) in cases {
        let keys = ["tuning", "[terrain]\nfile", "[listener]\nhrtf", "[samples]\nkit"];
        let scene = scene(&format!("format = 1\n{}", String::from_iter(keys.map(|key| format!("{key} = {typed}\n")))));
        assert_eq!(scene.terrain.source, TerrainSource::File(meant.to_owned()));
        assert_eq!([&scene.tuning.unwrap().0, &scene.listener.hrtf.unwrap().0, &scene.samples[0].path], [meant; 3]);
    }
}

#[test]
fn a_backslash_or_a_pasted_quote_that_is_at_fault_is_named() {
    let cases = [
        (r#"about = "from C:\Music""#, "backslash"),
        (r#"about = "from C:\Users""#, "backslash"),
        (r#"tuning = ""C:\a.scl"""#, "one pair"),
    ];
    for (line, cause) in cases {
        let problem = crate::scene::Scene::parse(&format!("format = 1\r\n{line}\r\n")).unwrap_err().remove(0);
        assert!(problem.place.line == 2 && problem.message.contains(cause), "{line}: {problem}");
    }
}

#[test]
fn true_and_false_may_have_any_letter_case() {
    let scene = scene("format = 1\nname = 'True'\nterrain = { walls = True }\n[law]\non_beat = FALSE # off");
    assert_eq!((scene.terrain.walls, scene.law.on_beat, scene.name.as_str()), (true, false, "True"));
}
