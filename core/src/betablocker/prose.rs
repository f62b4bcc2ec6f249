//! Any text as a program, after the paper's piece Oulipop.

use super::assemble::{number, words};
use super::{Instruction, Program, assemble};
use crate::problem::Problem;

/// English letters, the commonest first, beside the instructions in order of how much they stir the top of the stack.
/// Those that write, and so wear a program down, and those that can trap it in a loop fall to the rarest letters.
const LETTERS: [(char, Instruction); 26] = {
    use Instruction::*;
    [
        ('e', Not),
        ('t', Pshi),
        ('a', Psh),
        ('o', Pshl),
        ('i', Xor),
        ('n', Sub),
        ('s', Add),
        ('h', Dec),
        ('r', Inc),
        ('d', Or),
        ('l', Dup),
        ('c', Rol),
        ('u', Ror),
        ('m', And),
        ('w', Equ),
        ('f', Note),
        ('g', Vox),
        ('y', Org),
        ('p', Pip),
        ('b', Pdp),
        ('v', Pop),
        ('k', Nop),
        ('j', Popi),
        ('x', Nop),
        ('q', Jmpz),
        ('z', Jmp),
    ]
};

/// A byte for each character, round and round until the heap is full. A character that is no letter is data: the
/// lowest byte of its code.
pub fn translate(text: &str) -> Program {
    Program::new(text.chars().cycle().map(|character| {
        let letter = LETTERS.iter().find(|(letter, _)| letter.eq_ignore_ascii_case(&character));
        letter.map_or(character as u8, |(_, instruction)| instruction.byte())
    }))
}

/// Assembles a text if it can, and translates it if it is prose. A text that is mostly mnemonics and numbers is a
/// program with a mistake in it.
pub fn interpret(text: &str) -> Result<Program, Problem> {
    let is_code = |word: &str| word.ends_with(':') || Instruction::named(word).is_some() || number(word).is_some();
    let lead: i64 = words(text).map(|word| if is_code(word) { 1 } else { -1 }).sum();
    match assemble(text) {
        Ok(program) if !program.bytes().is_empty() => Ok(program),
        Err(problem) if lead > 0 => Err(problem),
        _ => Ok(translate(text)),
    }
}
