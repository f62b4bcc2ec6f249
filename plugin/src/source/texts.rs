//! Renaming agents and sounds within the quotes of a snippet. The call that a text stands in says what it names.

use wavefolk_core::script::{TokenKind, highlight};

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Agent,
    Sound,
    /// A further argument of a written synth or effect.
    AgentOrSound,
    Other,
    /// It is stored, or passed to a function of the user's.
    Unknown,
}

/// A bracket that is open.
struct Opened<'a> {
    /// Empty unless it holds a call's arguments.
    call: &'a str,
    is_method: bool,
    commas: usize,
}

impl Opened<'_> {
    fn meaning(&self) -> Option<Meaning> {
        match (self.call, self.commas) {
            ("agent" | "output", 0) => Some(Meaning::Agent),
            ("sample" | "read" | "record", 0) => Some(Meaning::Sound),
            ("synth" | "fx", 1..) => Some(Meaning::AgentOrSound),
            ("synth" | "send" | "received" | "print" | "scale" | "lfo" | "edges", _) => Some(Meaning::Other),
            _ => self.is_method.then_some(Meaning::Other),
        }
    }
}

/// `change` gets what stands between each pair of quotes.
fn rewrite(code: &str, change: impl Fn(Meaning, &str) -> Option<String>) -> String {
    let (mut result, mut done) = (String::new(), 0);
    let (mut open, mut previous) = (Vec::<Opened<'_>>::new(), [""; 2]);
    for (bytes, kind) in highlight(code).filter(|(_, kind)| *kind != TokenKind::Comment) {
        let token = &code[bytes.clone()];
        match (kind, token) {
            (TokenKind::Text, _) => {
                let meaning = open.iter().rev().find_map(Opened::meaning).unwrap_or(Meaning::Unknown);
                let mut within = token.chars();
                let (opening, _) = (within.next().map_or(0, char::len_utf8), within.next_back());
                if let Some(new) = change(meaning, within.as_str()) {
                    result.extend([&code[done..bytes.start + opening], &new]);
                    done = bytes.start + opening + within.as_str().len();
                }
            }
            (_, "(") => open.push(Opened { call: previous[1], is_method: previous[0] == ".", commas: 0 }),
            (_, "[" | "{" | "#{" | "?[") => open.push(Opened { call: "", is_method: false, commas: 0 }),
            (_, ")" | "]" | "}") => _ = open.pop(),
            (_, ",") => open.last_mut().into_iter().for_each(|opened| opened.commas += 1),
            _ => {}
        }
        previous = [previous[1], token];
    }
    result + &code[done..]
}

fn escaped(name: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        _ if letter.is_control() => format!("\\u{:04x}", letter as u32),
        _ => letter.into(),
    };
    name.chars().map(escape).collect()
}

/// Takes pairs of an old name and a new one.
pub fn rename_agents(code: &str, renames: &[(&str, &str)]) -> String {
    rewrite(code, |meaning, text| {
        let (_, new) = renames.iter().find(|(old, _)| escaped(old) == text)?;
        matches!(meaning, Meaning::Agent | Meaning::AgentOrSound).then(|| escaped(new))
    })
}

/// The same for samples and takes, also within patterns, and before an index or a path: `drums:3`, `drums/kick`.
/// An argument that could name either is left alone if it is one of the `agents`.
pub fn rename_sounds(code: &str, renames: &[(String, String)], agents: &[&str]) -> String {
    let joins = |letter: char| letter.is_alphanumeric() || "_.-#".contains(letter);
    rewrite(code, |meaning, text| {
        if matches!(meaning, Meaning::Agent | Meaning::Other)
            || meaning == Meaning::AgentOrSound && agents.contains(&text)
        {
            return None;
        }
        let (mut result, mut at) = (String::new(), 0);
        while let Some(letter) = text[at..].chars().next() {
            let starts_word = !text[..at].ends_with(|before| joins(before) || "/:".contains(before));
            let stands_here = |(old, _): &&(String, String)| {
                starts_word && text[at..].strip_prefix(old.as_str()).is_some_and(|rest| !rest.starts_with(joins))
            };
            let found = renames.iter().filter(stands_here).max_by_key(|(old, _)| old.len());
            let length = found.map_or(0, |(old, _)| old.len()).max(letter.len_utf8());
            result += found.map_or(&text[at..at + length], |(_, new)| new);
            at += length;
        }
        Some(result)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_agent_is_renamed_where_a_text_means_an_agent_and_its_new_name_stays_text() {
        let code = r#"x = agent("kick").x; sample("kick").fx("duck", "kick"); send("kick", 1); // agent("kick")"#;
        let wanted =
            r#"x = agent("a\"); b\\").x; sample("kick").fx("duck", "a\"); b\\"); send("kick", 1); // agent("kick")"#;
        assert_eq!(rename_agents(code, &[("kick", r#"a"); b\"#)]), wanted);
    }

    #[test]
    fn a_sound_is_renamed_as_a_whole_word_of_a_pattern() {
        let renames = [("c2", "c3"), ("c2:1", "one"), ("c3", "c4")].map(|(old, new)| (old.into(), new.into()));
        let code =
            r#"const A = "c2"; sample(seq("c2:<0 1> [c2:1 c2:10] c22 x/c2 c2/x c3")).pitch("c2").fx("f", "c3");"#;
        let wanted =
            r#"const A = "c3"; sample(seq("c3:<0 1> [one c3:10] c22 x/c2 c3/x c4")).pitch("c2").fx("f", "c3");"#;
        assert_eq!(rename_sounds(code, &renames, &["c3"]), wanted);
    }
}
