use proptest::prelude::*;

use super::FIGURE_6;
use crate::betablocker::{BYTES, Program, Rules, Thread, assemble, disassemble, interpret, translate};
use crate::random::Random;

fn bytes(text: &str) -> Vec<u8> {
    assemble(text).unwrap().bytes().to_vec()
}

#[test]
fn the_papers_listings_assemble_as_printed() {
    assert_eq!(bytes("[ORG, INC, JMP, 1]"), [1, 12, 3, 1]);
    assert_eq!(bytes(r"[\NOP, \ORG, \PSH, 245, \PSH, -1]"), [0, 1, 6, 245, 6, 255]);
    assert_eq!(bytes("note 0x17 // a comment\r\n# another\nvox"), [23, 23, 24]);
    assert_eq!(disassemble(&FIGURE_6), "NOTE NOTE DEC DUP PSHI 12 NOT PIP 12 NOTE NOTE PSHL 0 PSHI 12 JMP");
}

#[test]
fn labels_count_from_the_last_origin_or_address() {
    assert_eq!(bytes("NOP ORG top: PSHL 1 JMP top"), [0, 1, 5, 1, 3, 1]);
    assert_eq!(bytes("PSH data data:9 6: again: PIP data JMP again"), [6, 2, 9, 0, 0, 0, 20, 252, 3, 0]);
}

#[test]
fn a_mistake_is_named_with_its_place() {
    let long = "1 ".repeat(257);
    for (text, expected) in [
        ("ORG\n  INK", "2:3: `INK` is not an instruction, a number or a label: did you mean `INC`?"),
        ("PSHL 256", "1:6: `256` is not a byte: give a whole number from -255 to 255"),
        ("1.5", "1:1: `1.5` is not a byte: give a whole number from -255 to 255"),
        ("1 2 1: 3", "1:5: `1:` is taken: the first free address is 2"),
        ("256: 3", "1:1: `256:` is not an address from 0 to 255"),
        ("a: a:", "1:4: `a:` is there twice"),
        ("inc: 1", "1:1: `inc:` cannot be a label, which starts with a letter and is no instruction"),
        (&long, "1:513: `1` does not fit: the heap holds 256 bytes"),
    ] {
        assert_eq!(assemble(text).unwrap_err().to_string(), expected);
    }
}

#[test]
fn prose_is_translated_and_a_mistyped_program_is_not() {
    assert_eq!(interpret("org inc jmp 1").unwrap().bytes(), [1, 12, 3, 1]);
    assert!(interpret("ORG INC JMPP 1").unwrap_err().message.contains("JMPP"));
    for prose in ["To be, or not to be", "#tag", "音"] {
        assert_eq!(interpret(prose).unwrap(), translate(prose));
    }
    assert_eq!(disassemble(&translate("Eo s").bytes()[..7]), "NOT XOR NOP ADD NOT JMP 0");
    assert_eq!(translate(""), Program::EMPTY);
}

#[test]
fn a_random_fill_keeps_the_program_and_its_range() {
    let fill = |text| assemble(text).unwrap().filled(Random::new(1), 24).heap();
    assert_eq!(fill("99 0")[..2], [99, 0]);
    assert_eq!(fill("99 0")[2..], fill("")[2..]);
    assert_eq!((fill("").iter().min(), fill("").iter().max()), (Some(&0), Some(&24)));
}

proptest! {
    #![proptest_config(crate::seeded::config(256))]

    #[test]
    fn disassembly_assembles_to_the_same_bytes(program in prop::collection::vec(0..32u8, 0..=BYTES)) {
        prop_assert_eq!(bytes(&disassemble(&program)), program);
    }

    #[test]
    fn prose_never_falls_silent(text in r"[a-zA-Z ,.]{1,40}|\PC{1,400}") {
        let (mut heap, mut thread) = (translate(&text).heap(), Thread::default());
        let tops = Vec::from_iter((0..20_000).map(|_| (thread.step(&mut heap, Rules::Audio), thread.peek(0)).1));
        prop_assert!(tops[19_000..].iter().min() < tops[19_000..].iter().max());
    }

    #[test]
    fn any_text_gives_a_program_or_a_place_in_it(text in r"(ORG|JMP|[a-c]:?|-?[0-9]{1,3}:?|0x|[ ,:#\n]|\PC){0,40}") {
        if let Err(problem) = interpret(&text) {
            let line = text.split('\n').nth(problem.place.line as usize - 1);
            prop_assert!(line.is_some_and(|line| problem.place.column as usize <= line.chars().count()));
        }
    }
}
