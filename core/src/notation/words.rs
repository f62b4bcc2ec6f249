//! Where a word of a pattern ends, and which words are numbers.

/// What `/` means between two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slashes {
    /// `1/4` is a 1 that lasts for four cycles, as in Tidal.
    Slow,
    /// `1/4` is a quarter. This is for patterns of lengths, where nobody means the other.
    Divide,
}

fn is_letter(character: char) -> bool {
    character.is_ascii_alphanumeric()
        || "#^+-.:'".contains(character)
        || !(character.is_ascii() || character.is_whitespace())
}

/// The word that a text starts with. It is empty if there is none.
pub fn first_word(text: &str, slashes: Slashes) -> &str {
    let mut end = 0;
    while let Some(character) = text[end..].chars().next() {
        let word = &text[..end];
        let rest = &text[end + character.len_utf8()..];
        let before_digit = rest.starts_with(|next: char| next.is_ascii_digit());
        let before_letter = rest.starts_with(char::is_alphabetic);
        let is_chord = word.starts_with(|root| ('A'..='G').contains(&root));
        end += match character {
            _ if is_letter(character) => character.len_utf8(),
            _ if word.is_empty() => break,
            '_' if before_digit || before_letter => 1,
            // A folder as in `kit/kick`, a bass as in `C/E`, or the chord `C6/9`.
            '/' if before_letter || is_chord && word.ends_with('6') && rest.starts_with('9') => 1,
            '/' | '%' if before_digit && (character == '%' || slashes == Slashes::Divide) && is_decimal(word) => 1,
            // The alteration of a chord, as in `G7(b9)`.
            '(' if is_chord && (before_letter || rest.starts_with('#')) => match rest.find(|inner| !is_letter(inner)) {
                Some(close) if rest[close..].starts_with(')') => close + 2,
                _ => break,
            },
            _ => break,
        };
    }
    &text[..end]
}

/// The `:2` that follows the bracket with which a text starts, or nothing.
pub fn index_after_bracket(text: &str) -> &str {
    let mut depth = 0;
    let close = text.bytes().position(|byte| {
        depth += i32::from(b"[<{".contains(&byte)) - i32::from(b"]>}".contains(&byte));
        depth == 0
    });
    let after = close.and_then(|close| text.get(close + 1..)).filter(|after| after.starts_with(':'));
    after.map_or("", |after| first_word(after, Slashes::Slow))
}

/// Whether a text has none of the notation in it.
pub fn is_one_word(text: &str) -> bool {
    first_word(text, Slashes::Slow) == text && text != "-"
}

fn decimal(word: &str) -> Option<f64> {
    let value = word.strip_prefix('−').map_or(word.parse(), |size| size.parse().map(|size: f64| -size));
    value.ok().filter(|value| value.is_finite())
}

fn is_decimal(word: &str) -> bool {
    decimal(word).is_some()
}

/// The value of `-3`, `.5`, or a ratio such as Tidal's `1%3`.
pub fn number(word: &str) -> Option<f64> {
    match word.split_once(['%', '/']) {
        Some((above, below)) => Some(decimal(above)? / decimal(below)?).filter(|ratio| ratio.is_finite()),
        None => decimal(word),
    }
}
