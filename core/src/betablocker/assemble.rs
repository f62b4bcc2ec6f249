//! From mnemonics to bytes, and back.

use std::collections::HashMap;

use super::{BYTES, Instruction, Operand, Program};
use crate::problem::{Place, Problem, nearest};
use crate::scene::text::excerpt;

/// The words of a program. Commas, brackets and backslashes part them too, so the paper's listings read as printed.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    let code = text.lines().filter_map(|line| line.split("//").next()?.split('#').next());
    let words = code.flat_map(|code| code.split(|it: char| it.is_whitespace() || ",;[]\\".contains(it)));
    words.flat_map(|word| word.split_inclusive(':')).filter(|word| !word.is_empty())
}

pub(super) fn number(word: &str) -> Option<i64> {
    match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None => word.parse().ok(),
    }
}

/// Each word is a byte: a mnemonic, a number or a label. `32:` goes on at that address, and `name:` labels the next
/// byte. A label's value counts from the last ORG or address before its use, as the thread that gets there will.
///
/// A problem's place is within `text`.
pub fn assemble(text: &str) -> Result<Program, Problem> {
    let refuse = |word: &str, why: &str| {
        let place = Place::of(text, word.as_ptr().addr() - text.as_ptr().addr());
        Problem::new(place, format!("`{}` {why}", excerpt(word)))
    };
    let (mut bytes, mut labels, mut uses) = (Vec::new(), HashMap::new(), Vec::new());
    let (mut origin, mut is_operand) = (0, false);
    for word in words(text) {
        if let Some(name) = word.strip_suffix(':') {
            match number(name) {
                Some(address) if !(0..BYTES as i64).contains(&address) => {
                    return Err(refuse(word, "is not an address from 0 to 255"));
                }
                Some(address) if (address as usize) < bytes.len() => {
                    return Err(refuse(word, &format!("is taken: the first free address is {}", bytes.len())));
                }
                Some(address) => {
                    (origin, is_operand) = (address as usize, false);
                    bytes.resize(origin, 0);
                }
                None if !name.starts_with(char::is_alphabetic) || Instruction::named(name).is_some() => {
                    return Err(refuse(word, "cannot be a label, which starts with a letter and is no instruction"));
                }
                None if labels.insert(name, bytes.len()).is_some() => return Err(refuse(word, "is there twice")),
                None => {}
            }
            continue;
        }
        if bytes.len() == BYTES {
            return Err(refuse(word, "does not fit: the heap holds 256 bytes"));
        }
        let byte = match (Instruction::named(word), number(word)) {
            (Some(instruction), _) => instruction.byte(),
            (_, Some(value @ -255..=255)) => value as u8,
            _ if word.starts_with(|it: char| it.is_ascii_digit() || it == '-') => {
                return Err(refuse(word, "is not a byte: give a whole number from -255 to 255"));
            }
            _ => {
                uses.push((word, bytes.len(), origin));
                0
            }
        };
        let instruction = Instruction::of(byte).filter(|_| !is_operand);
        origin = if instruction == Some(Instruction::Org) { bytes.len() } else { origin };
        is_operand = instruction.is_some_and(|instruction| instruction.operand() != Operand::None);
        bytes.push(byte);
    }
    for (word, address, origin) in uses {
        let Some(target) = labels.get(word) else {
            let mut known = Vec::from_iter(labels.keys().copied());
            known.sort_unstable();
            known.extend(Instruction::all().map(|instruction| -> &str { instruction.mnemonic() }));
            let hint = nearest(word, known).map_or(String::new(), |meant| format!(": did you mean `{meant}`?"));
            return Err(refuse(word, &format!("is not an instruction, a number or a label{hint}")));
        };
        bytes[address] = target.wrapping_sub(origin) as u8;
    }
    Ok(Program::new(bytes))
}

/// One line that assembles to these bytes, read as a thread would from the first of them.
pub fn disassemble(bytes: &[u8]) -> String {
    let (mut words, mut is_operand) = (Vec::new(), false);
    for byte in bytes {
        let instruction = Instruction::of(*byte).filter(|_| !is_operand);
        words.push(instruction.map_or_else(|| byte.to_string(), |instruction| instruction.mnemonic().to_owned()));
        is_operand = instruction.is_some_and(|instruction| instruction.operand() != Operand::None);
    }
    words.join(" ")
}
