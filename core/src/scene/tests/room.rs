use super::{FULL, place, scene};
use crate::scene::{Document, RoomSettings, Scene};

#[test]
fn an_empty_table_is_a_room_and_no_table_is_open_air() {
    assert_eq!(scene("format = 2").room, None);
    let room = RoomSettings { absorption: [0.3; 3], floor: 1.5, ceiling: 2.0, order: 2, tail: true };
    assert_eq!(scene("format = 1\n[room]").room, Some(room));
    let read = scene("format = 2\n[room]\nabsorption = [0, 0.5, 1]\norder = 0\ntail = false\nfloor = 0").room;
    assert_eq!(read, Some(RoomSettings { absorption: [0.0, 0.5, 1.0], floor: 0.0, order: 0, tail: false, ..room }));
}

#[test]
fn a_bad_room_is_refused_with_its_cause_and_place() {
    let cases = [
        ("absorption = 30", place(3, 14), "from 0 to 1"),
        ("absorption = nan", place(3, 14), "from 0 to 1"),
        ("absorption = [0.1, 0.2]", place(3, 14), "[low, mid, high]"),
        ("absorption = [0.1, -1, 0.2]", place(3, 20), "from 0 to 1"),
        ("order = 4", place(3, 9), "limit of 3"),
        ("floor = -1.5", place(3, 9), "from 0 to 1000"),
        ("floor = 0\nceiling = 0", place(4, 11), "no height"),
        ("celing = 3", place(3, 1), "did you mean `ceiling`"),
    ];
    for (keys, at, words) in cases {
        let problems = Scene::parse(&format!("format = 2\n[room]\n{keys}")).unwrap_err();
        assert!(problems[0].place == at && problems[0].message.contains(words), "{keys}: {problems:?}");
    }
}

#[test]
fn a_room_can_be_added_edited_and_removed() {
    let mut document = Document::parse(FULL).unwrap();
    document.add_room().unwrap();
    assert_eq!(scene(&document.to_string()).room, Some(RoomSettings::default()));
    for (absorption, line) in [([0.1, 0.2, 1.0], "absorption = [0.1, 0.2, 1]\n"), ([0.5; 3], "absorption = 0.5\n")] {
        document.set_absorption(absorption).unwrap();
        assert!(document.to_string().contains(line), "{document}");
    }
    document.remove_room();
    assert_eq!(document.to_string(), FULL);
}
