//! Looking for a text. It is taken as typed: no character is special.

use std::ops::Range;

use super::scan::is_word;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Search {
    pub text: String,
    pub matches_case: bool,
    pub whole_words: bool,
}

impl Search {
    /// In order, and none overlapping.
    pub fn find(&self, text: &str) -> Vec<Range<usize>> {
        let mut found = Vec::<Range<usize>>::new();
        for (start, _) in text.char_indices().filter(|_| !self.text.is_empty()) {
            let is_free = found.last().is_none_or(|last| last.end <= start);
            let Some(length) = self.length_at_start_of(&text[start..]).filter(|_| is_free) else { continue };
            let splits_word = |at: usize| text[..at].ends_with(is_word) && text[at..].starts_with(is_word);
            if !(self.whole_words && (splits_word(start) || splits_word(start + length))) {
                found.push(start..start + length);
            }
        }
        found
    }

    /// A letter of the other case may have another number of bytes.
    fn length_at_start_of(&self, text: &str) -> Option<usize> {
        let mut rest = text.chars();
        let is_same = |a: char, b: char| a == b || !self.matches_case && a.to_lowercase().eq(b.to_lowercase());
        let matches = self.text.chars().all(|wanted| rest.next().is_some_and(|found| is_same(wanted, found)));
        matches.then(|| text.len() - rest.as_str().len())
    }
}

#[cfg(test)]
mod tests {
    use super::Search;

    #[test]
    fn case_and_word_ends_count_only_when_asked_and_no_character_is_special() {
        let text = "Größe größer aaa a.*(";
        let find = |wanted: &str, matches_case, whole_words| {
            let found = Search { text: wanted.into(), matches_case, whole_words }.find(text);
            Vec::from_iter(found.into_iter().map(|bytes| &text[bytes]))
        };
        assert_eq!(find("GRÖẞE", false, false), ["Größe", "größe"]);
        assert_eq!((find("größe", true, false), find("größe", false, true)), (vec!["größe"], vec!["Größe"]));
        assert_eq!((find("aa", false, false), find(".*(", false, true)), (vec!["aa"], vec![".*("]));
        assert!(find("", false, false).is_empty());
    }
}
