use super::{FULL, scene, slots};
use crate::problem::Owner;
use crate::scene::*;

fn edited(text: &str, edit: impl FnOnce(&mut Document)) -> String {
    let mut document = Document::parse(text).unwrap();
    edit(&mut document);
    document.to_string()
}

#[test]
fn an_edit_changes_its_own_value_and_nothing_else() {
    assert_eq!(edited(FULL, |_| {}), FULL);
    let wider = edited(FULL, |document| document.set(Section::World, "width", 64.0).unwrap());
    assert_eq!(wider, FULL.replace("width = 20", "width = 64"));
    let quieter = edited(FULL, |document| document.set(Section::Agent("bass"), "volume", -0.3f32).unwrap());
    assert_eq!(quieter, FULL.replace("-6", "-0.3"));
    let recoded = edited(FULL, |document| document.set_code(&Owner::Agent("bass".into()), "y = 2;\n").unwrap());
    assert_eq!(recoded, FULL.replace("x = 1;\nsynth(\"saw\");", "y = 2;"));
    let renamed = edited(FULL, |document| document.rename_agent("lead", "solo").unwrap());
    assert_eq!(renamed, FULL.replace("lead", "solo"));
    assert_eq!(edited(FULL, |document| assert!(document.remove(Section::Top, "seed"))), FULL.replace("seed = 7\n", ""));
    assert_eq!(edited(FULL, |document| document.set_macros(&[0.1, 0.0])), FULL.replace("[0.5, 1]", "[0.1]"));
}

#[test]
fn a_new_table_goes_above_the_agents() {
    let text = edited("format = 1\n\n[[agent]]\nname = 'a'\ncode = ''\n", |document| {
        document.set(Section::Law, "speed", 20).unwrap();
        document.set(Section::Top, "seed", u64::MAX).unwrap();
    });
    assert_eq!(text, "format = 1\nseed = -1\n\n[law]\nspeed = 20\n\n[[agent]]\nname = 'a'\ncode = ''\n");
    assert_eq!(scene(&text).seed, u64::MAX);
}

#[test]
fn removing_an_agent_leaves_the_others_on_their_slots() {
    let mut document = Document::parse(FULL).unwrap();
    let removed = document.remove_agent("bass").unwrap();
    assert_eq!(slots(&scene(&document.to_string())), [("lead", 2), ("hats", 3)]);

    let mut undone = document.clone();
    undone.restore_agent(&removed).unwrap();
    let unpinned = String::from_iter(undone.to_string().split_inclusive('\n').filter(|line| !line.starts_with("slot")));
    assert_eq!(unpinned, FULL);
    assert_eq!(slots(&scene(&undone.to_string())), [("bass", 1), ("lead", 2), ("hats", 3)]);

    document.add_agent("pad", "").unwrap();
    document.restore_agent(&removed).unwrap();
    assert_eq!(slots(&scene(&document.to_string())), [("bass", 4), ("lead", 2), ("hats", 3), ("pad", 1)]);
}

#[test]
fn edits_that_would_break_the_scene_are_refused() {
    let mut document = Document::parse(FULL).unwrap();
    assert!(document.add_agent("bass", "").is_err());
    assert!(document.add_agent("listener", "").is_err());
    assert!(document.rename_agent("bass", "lead").is_err());
    assert!(document.remove_agent("nobody").is_err());
    assert!(document.set_code(&Owner::Agent("nobody".into()), "").is_err());
    assert_eq!(document.to_string(), FULL);
    while document.add_agent(&document.free_name("bass"), "").is_ok() {}
    assert_eq!(scene(&document.to_string()).agents.len(), 32);
}

#[test]
fn inline_and_dotted_tables_can_be_edited() {
    let text = "format = 1\nagent = [{ name = 'a', code = '' }, { name = 'b', code = '' }]\nlaw.speed = 5\nworld = {}";
    let scene = scene(&edited(text, |document| {
        document.remove_agent("a").unwrap();
        document.set_code(&Owner::Agent("b".into()), "x = 1;\n").unwrap();
        document.set(Section::Law, "kind", "flat").unwrap();
        document.set(Section::World, "rate", 5).unwrap();
    }));
    assert_eq!((slots(&scene), scene.agents[0].code.text.as_str()), (vec![("b", 2)], "x = 1;\n"));
    assert_eq!((scene.law.kind, scene.law.speed, scene.world.rate), (LawKind::Flat, 5.0, 5.0));
}

#[test]
fn a_new_terrain_source_replaces_the_old_and_keeps_its_comment() {
    let text = edited(FULL, |document| document.set_terrain(&TerrainSource::Samples("drums".into())).unwrap());
    assert_eq!(scene(&text).terrain.source, TerrainSource::Samples("drums".into()));
    assert!(text.contains("# Rolling hills.\nsamples") && scene(&text).terrain.walls);

    let text = edited(&text, |document| {
        document.set_terrain(&TerrainSource::Heap(Code::new("1"))).unwrap();
        document.set_code(&Owner::Terrain, "2").unwrap();
    });
    assert!(matches!(scene(&text).terrain.source, TerrainSource::Heap(code) if code.text == "2"));
}

#[test]
fn the_brush_lists_each_cell_once_and_stops_at_its_limit() {
    let mut document = Document::parse("format = 1").unwrap();
    document.paint(&[(1, 2, 0.5), (3, 0, 1.0), (4, 4, f32::NAN)]).unwrap();
    document.paint(&[(1, 2, 0.25)]).unwrap();
    let flood = Vec::from_iter((0..=PAINTED_CELLS).map(|cell| (cell % 200, cell / 200, 1.0)));
    assert!(document.paint(&flood).is_err());
    assert_eq!(scene(&document.to_string()).terrain.paint, [(3, 0, 1.0), (1, 2, 0.25)]);
}
