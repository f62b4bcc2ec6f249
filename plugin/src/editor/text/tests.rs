use proptest::prelude::*;
use wavefolk_core::problem::Place;

use super::*;

/// Applies edits to a text in which `|` is the caret, or two of them the selection.
fn after(marked: &str, edits: &[Edit]) -> String {
    let mut buffer = Buffer::new(&marked.replace('|', ""));
    let (first, last) = (marked.find('|').unwrap(), marked.rfind('|').unwrap());
    buffer.select(first, if last > first { last - 1 } else { first });
    for edit in edits {
        buffer.apply(edit, 80);
    }
    let mut text = buffer.text().to_owned();
    text.insert(buffer.caret(), '|');
    text
}

fn typed(text: &str) -> Vec<Edit> {
    text.chars().map(|c| if c == '\n' { Edit::Newline } else { Edit::Insert(c.into()) }).collect()
}

#[test]
fn a_block_indents_itself_and_closes_at_its_own_depth() {
    assert_eq!(after("|", &typed("if x {\ny = 1;\n}")), "if x {\n  y = 1;\n}|");
    assert_eq!(after("  if x {|}", &[Edit::Newline]), "  if x {\n    |\n  }");
}

#[test]
fn a_paste_loses_its_carriage_returns_tabs_and_byte_order_mark() {
    assert_eq!(after("|", &[Edit::Insert("\u{feff}a;\r\n\tb;\rc".into())]), "a;\n  b;\nc|");
}

#[test]
fn commenting_twice_restores_the_lines() {
    assert_eq!(after("|  a\n\n    b\n|c", &[Edit::Comment]), "  // a\n\n  //   b|\nc");
    assert_eq!(after("|  a\n\n    b\n|c", &[Edit::Comment, Edit::Comment]), "  a\n\n    b|\nc");
    assert_eq!(after("a|b // note", &[Edit::Comment]), "// a|b // note");
}

#[test]
fn lines_are_duplicated_and_deleted_whole() {
    assert_eq!(after("a|b\nc", &[Edit::Duplicate]), "ab\na|b\nc");
    assert_eq!(after("a\nb|b\nc", &[Edit::DeleteLine]), "a\n|c");
    assert_eq!(after("a\nb|b", &[Edit::DeleteLine]), "|a");
}

#[test]
fn undo_takes_typing_back_a_word_at_a_time() {
    let edits = [typed("let size"), vec![Edit::Undo]].concat();
    assert_eq!(after("|", &edits), "let|");
    assert_eq!(after("|", &[edits, vec![Edit::Redo]].concat()), "let size|");
}

#[test]
fn a_refused_change_leaves_nothing_to_undo() {
    let mut buffer = Buffer::new("a");
    buffer.apply(&Edit::Insert("bc".into()), 80);
    assert_eq!(buffer.attempt(|buffer| buffer.apply(&Edit::Newline, 80), |_, _| Err("full")), Err("full"));
    assert_eq!(buffer.text(), "abc");
    buffer.undo();
    assert_eq!(buffer.text(), "a");
}

#[test]
fn a_chain_wraps_between_its_calls_and_hangs() {
    let text = r#"synth("saw").time(1/16).note([0, 3, 7], 1);"#;
    let rows = Rows::wrap(text, 30);
    let shown: Vec<_> = rows.iter().map(|row| (row.hang, &text[row.bytes.clone()])).collect();
    assert_eq!(shown, [(0, r#"synth("saw").time(1/16)"#), (4, ".note([0, 3, 7], 1);")]);
}

#[test]
fn brackets_match_across_strings() {
    let text = r#"f(")", [1])"#;
    assert_eq!(Brackets::of(text, |at| at != 3).beside(2), Some([1, 10]));
    assert_eq!(Brackets::of(text, |at| at != 3).beside(7), Some([7, 9]));
    assert_eq!(Brackets::of("f(1]", |_| true).beside(2), None);
    assert_eq!(Brackets::of("{ f(1] } (", |_| true).lone, [3, 5, 9]);
}

#[test]
fn the_carets_call_is_the_innermost_and_only_its_own_commas_count() {
    let text = "a(1); note([0, 3], max(1, 2), (7, ";
    assert_eq!(call_at(text, 15, |_| true), Some((6..10, 0)));
    assert_eq!(call_at(text, 26, |_| true), Some((19..22, 1)));
    assert_eq!(call_at(text, text.len(), |_| true), Some((6..10, 2)));
    assert_eq!(call_at(text, 6, |_| true), None);
}

#[test]
fn a_number_moves_by_its_last_digit_and_keeps_the_code_valid() {
    let nudged = |text: &str, digits, steps| Number::new(text, digits).unwrap().nudged(steps);
    assert_eq!(nudged("f(0.25)", 2..6, 3), "0.28");
    assert_eq!(nudged("f(-0.3)", 3..6, 3), "0.0");
    assert_eq!(nudged("f(2)", 2..3, -5), "-3");
    assert_eq!(nudged("f(440)", 2..5, 2), "460");
    assert_eq!(nudged("1/4", 2..3, -9), "1");
    assert_eq!(nudged("x-2", 2..3, -9), "0");
    assert_eq!(Number::new("0xff", 0..4), None);
}

#[test]
fn a_range_follows_an_edit_elsewhere_and_is_lost_to_one_inside() {
    assert_eq!(carry("a [1, 2]", "long a [1, 2]", 6..7), Some(11..12));
    assert_eq!(carry("a [1, 2]", "a [1, 2]; b", 6..7), Some(6..7));
    assert_eq!(carry("a [1, 2]", "a [1, 5]", 6..7), None);
}

fn any_edit() -> impl Strategy<Value = Edit> {
    use Motion::*;
    let motion = || {
        prop::sample::select(vec![Left, Right, WordLeft, WordRight, Rows(-1), Rows(2), LineStart, LineEnd, Top, Bottom])
    };
    let simple = vec![Edit::Newline, Edit::Indent, Edit::Outdent, Edit::Comment, Edit::Duplicate, Edit::DeleteLine];
    prop_oneof![
        "[aé€ /{}().\n\r\t\u{3000}]{1,14}".prop_map(Edit::Insert),
        motion().prop_map(Edit::Erase),
        (motion(), any::<bool>()).prop_map(|(motion, extend)| Edit::Move { motion, extend }),
        prop::sample::select(simple),
    ]
}

proptest! {
    #[test]
    fn any_edits_can_all_be_undone(edits in prop::collection::vec(any_edit(), 0..40)) {
        let start = "é = 1;\r\n\tif é {}";
        let mut buffer = Buffer::new(start);
        for edit in &edits {
            buffer.apply(edit, 10);
            let (text, caret) = (buffer.text(), buffer.caret());
            let rows = Rows::wrap(text, 10);
            let (row, column) = rows.locate(text, caret);
            prop_assert_eq!(rows.offset(text, row, column), caret);
            prop_assert_eq!(offset_of(text, Place::of(text, caret)), caret);
        }
        edits.iter().for_each(|_| buffer.undo());
        prop_assert_eq!(buffer.text(), start);
    }
}
