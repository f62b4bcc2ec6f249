//! Any text as a program, after the paper's piece Oulipop.

use super::assemble::{number, words};
use super::instruction::Instruction::{self, *};
use super::{BYTES, Operand, Program, assemble};
use crate::problem::Problem;

/// English letters, the commonest first, beside the instructions, roughly in order of how much they stir the sound.
const LETTERS: &str = "etaoinshrdlcumwfgy ";
const INSTRUCTIONS: [Instruction; LETTERS.len()] =
    [Not, Pshi, Psh, Xor, Pip, Sub, Add, Pshl, Inc, Dec, Dup, Rol, Ror, Or, And, Pop, Pdp, Equ, Nop];
/// The last bytes of the heap are all that the code writes to. Code that could rewrite itself, or jump, would mostly
/// end in a silent loop. They are few, so that its reads and writes meet.
const VARIABLES: u8 = 4;
/// With NOT in it, the top of the stack moves whatever the text is.
const ENDING: [u8; 3] = [Not.byte(), Jmp.byte(), 0];

/// A loop with an instruction for each character, which takes its operand from the next. Any other character pushes a
/// number of its own. The rest of the heap is all of the text as data.
pub fn translate(text: &str) -> Program {
    // The odd factor spreads the alphabet over the whole range of a byte.
    let datum = |character: char| (character as u8).wrapping_mul(37);
    let mut heap = [0u8; BYTES];
    for (address, character) in text.chars().cycle().take(text.len().max(BYTES)).enumerate() {
        heap[address % BYTES] ^= datum(character);
    }
    let mut code = Vec::new();
    for (character, next) in text.chars().zip(text.chars().cycle().skip(1)) {
        if code.len() + 2 + ENDING.len() + usize::from(VARIABLES) > BYTES {
            break;
        }
        let letter = LETTERS.find(character.to_ascii_lowercase()).map(|rank| INSTRUCTIONS[rank]);
        let instruction = letter.unwrap_or(Pshl);
        code.push(instruction.byte());
        code.extend(match instruction.operand() {
            Operand::None => None,
            Operand::Literal if instruction == Pshl => Some(datum(if letter.is_some() { next } else { character })),
            Operand::Literal => Some(1 + datum(next) % 3),
            Operand::Address | Operand::Indirect => Some(u8::MAX - datum(next) % VARIABLES),
        });
    }
    code.extend(ENDING);
    heap[..code.len()].copy_from_slice(&code);
    if text.is_empty() { Program::EMPTY } else { Program::new(heap) }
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
