//! Text as people's editors save it.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::problem::{Place, Problem};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends every line with `\n`.
///
/// Legacy code pages cannot be told apart, so the first byte of one is an error rather than a guess.
pub fn decode(bytes: &[u8]) -> Result<String, Problem> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let bytes = &bytes[mark..];
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    if let Cow::Owned(tidied) = tidy(&text) {
        text = tidied;
    }
    let (offset, message) = match (text.find('\0'), result) {
        (None, DecoderResult::InputEmpty) => return Ok(text),
        (Some(zero), _) => (zero, "this is not a text file in UTF-8 or UTF-16"),
        _ if encoding == UTF_8 => {
            (text.len(), "this character is not UTF-8, and may be from a legacy code page: save the file as UTF-8")
        }
        _ => (text.len(), "this character is not valid UTF-16: save the file as UTF-8"),
    };
    Err(Problem::new(Place::of(&text, offset), message))
}

/// Our files are mostly ASCII, so in UTF-16 every other byte tends to be zero.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |first: usize| head.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if even.max(odd) * 8 <= head.len() => UTF_8,
        (even, odd) if even > odd => UTF_16BE,
        _ => UTF_16LE,
    }
}

/// Drops a byte-order mark and turns CRLF and CR into `\n`, which leaves every line and column as an editor shows it.
pub(super) fn tidy(text: &str) -> Cow<'_, str> {
    match text.trim_start_matches('\u{feff}') {
        rest if rest.contains('\r') => rest.replace("\r\n", "\n").replace('\r', "\n").into(),
        rest if rest.len() < text.len() => rest.to_owned().into(),
        _ => text.into(),
    }
}

/// `text` with the line endings that most of `model` has, and with its byte-order mark if that is UTF-8's.
pub(super) fn in_form_of(model: &[u8], text: &str) -> String {
    const MARK: &str = "\u{feff}";
    // Without its zeros, UTF-16 ends its lines as UTF-8 does.
    let bytes = Vec::from_iter(model.iter().copied().filter(|byte| *byte != 0));
    let count = |ending: &[u8]| bytes.windows(ending.len()).filter(|window| *window == ending).count();
    let ending = if 2 * count(b"\r\n") > count(b"\n") { "\r\n" } else { "\n" };
    let mark = if model.starts_with(MARK.as_bytes()) { MARK } else { "" };
    format!("{mark}{}", tidy(text).replace('\n', ending))
}

/// A user's text, made fit to quote in a message: short, on one line, and with no control characters.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 120;
    let mut shown = String::new();
    for (count, character) in text.chars().enumerate() {
        match character {
            _ if count == LONGEST => return shown + "…",
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    shown
}
