//! A scene's `about`, which holds its description, the names of its macros and its tags:
//! "A house groove. Macro 1: tone. Macro 2: echo, and its dive. Tags: house, room."

use std::fmt;
use std::ops::Range;

use wavefolk_core::limits::MACROS;

/// What a scene says of itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct About {
    /// All that is neither a macro nor a tag.
    pub description: String,
    /// What each macro does, which starts with its name. Empty where the scene does not say.
    pub macros: [String; MACROS],
    /// In lower case.
    pub tags: Vec<String>,
}

impl About {
    /// Any text can be read.
    pub fn read(text: &str) -> Self {
        let (mut about, mut rest) = (Self::default(), text);
        while let Some((label, number)) = next_label(rest) {
            about.description += &rest[..label.start];
            rest = &rest[label.end..];
            let stop = sentence_end(rest).min(next_label(rest).map_or(rest.len(), |(next, _)| next.start));
            match number {
                Some(index) => about.set_macro(index, &rest[..stop]),
                None => about.set_tags(&rest[..stop]),
            }
            rest = rest[stop..].trim_start_matches('.').trim_start();
        }
        about.description = (about.description + rest).trim().to_owned();
        about
    }

    /// The words before a comma or a bracket.
    pub fn macro_name(&self, index: usize) -> &str {
        self.macros[index].split([',', ';', '(']).next().unwrap_or_default().trim()
    }

    /// Macros and tags that are typed into it go to their own places.
    pub fn set_description(&mut self, text: &str) {
        let typed = Self::read(text);
        self.description = typed.description;
        self.macros.iter_mut().zip(typed.macros).filter(|(_, new)| !new.is_empty()).for_each(|(old, new)| *old = new);
        if !typed.tags.is_empty() {
            self.tags = typed.tags;
        }
    }

    /// From 0. An empty text takes the name away.
    pub fn set_macro(&mut self, index: usize, text: &str) {
        self.macros[index] = clause(text);
    }

    /// Takes them with commas between.
    pub fn set_tags(&mut self, text: &str) {
        self.tags.clear();
        for tag in clause(text).split([',', ';']).map(|tag| tag.trim().trim_start_matches('#').to_lowercase()) {
            if !tag.is_empty() && !self.tags.contains(&tag) {
                self.tags.push(tag);
            }
        }
    }
}

impl fmt::Display for About {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = (1..).zip(&self.macros).filter(|(_, text)| !text.is_empty());
        let macros = named.map(|(number, text)| format!("Macro {number}: {text}."));
        let tags = (!self.tags.is_empty()).then(|| format!("Tags: {}.", self.tags.join(", ")));
        let description = Some(self.description.clone()).filter(|text| !text.is_empty());
        out.write_str(&Vec::from_iter(description.into_iter().chain(macros).chain(tags)).join(" "))
    }
}

/// The first `Macro N:` with its index, or `Tags:`.
fn next_label(text: &str) -> Option<(Range<usize>, Option<usize>)> {
    text.match_indices(':').find_map(|(colon, _)| {
        let mut labels =
            (0..MACROS).map(|index| (format!("macro {}", index + 1), Some(index))).chain([("tags".into(), None)]);
        labels.find_map(|(label, number)| {
            let start = colon.checked_sub(label.len())?;
            let is_there = text.get(start..colon)?.eq_ignore_ascii_case(&label);
            (is_there && !text[..start].ends_with(char::is_alphanumeric)).then_some((start..colon + 1, number))
        })
    })
}

/// A point within a word or a number ends nothing.
fn sentence_end(text: &str) -> usize {
    let ends =
        |&(at, mark): &(usize, &str)| mark == "\n" || !text[at + 1..].starts_with(|next: char| !next.is_whitespace());
    text.match_indices(['.', '\n']).find(ends).map_or(text.len(), |(at, _)| at)
}

/// A text that reads back as one clause: on one line, and with no full stop or label in it.
fn clause(text: &str) -> String {
    let words =
        text.split(|letter: char| letter.is_whitespace() || letter.is_control()).filter(|word| !word.is_empty());
    let mut text = Vec::from_iter(words).join(" ").trim_end_matches(['.', ',', ';', ' ']).replace(". ", ", ");
    while let Some((label, _)) = next_label(&text) {
        text.remove(label.end - 1);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn macros_and_tags_are_read_out_of_the_description_wherever_they_stand() {
        let about =
            About::read("Dub: 48 bars. Macro 1: 0.5 mix, macro 3: echo (wet). Play it.\nTags: Dub, hip hop,dub");
        assert_eq!(about.description, "Dub: 48 bars. Play it.");
        assert_eq!([0, 1, 2].map(|index| about.macro_name(index)), ["0.5 mix", "", "echo"]);
        assert_eq!(
            about.to_string(),
            "Dub: 48 bars. Play it. Macro 1: 0.5 mix. Macro 3: echo (wet). Tags: dub, hip hop."
        );
    }

    #[test]
    fn whatever_is_typed_as_a_name_or_a_tag_names_nothing_else() {
        for typed in ["a. Macro 2: b", "é\nTags: x", "\"q\" \\ 太鼓...", "tags::", ". ."] {
            let mut about = About::read("No full stop Macro 2: room.");
            about.set_macro(0, typed);
            about.set_tags(typed);
            let again = About::read(&about.to_string());
            assert_eq!((again.description.as_str(), again.macro_name(1)), ("No full stop", "room"), "{typed}");
            assert_eq!((again.macros, again.tags), (about.macros, about.tags), "{typed}");
        }
    }
}
