//! The functions of a text, found from its tokens alone, so that it need not parse.

use std::ops::Range;

use super::tokens::{TokenKind, highlight};

/// One `fn`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outline<'a> {
    /// Its name.
    pub name: &'a str,
    /// Its parameters.
    pub params: Vec<&'a str>,
    /// The `//` comment on the lines just above it, as one line.
    pub comment: String,
    /// From its name to its closing brace.
    pub bytes: Range<usize>,
    /// The names that its body calls.
    pub calls: Vec<&'a str>,
    /// The other names in its body, but for those after a dot.
    pub reads: Vec<&'a str>,
}

impl Outline<'_> {
    /// Whether it calls `synth` or `sample`, which only a tick can.
    pub fn starts_voices(&self) -> bool {
        self.calls.iter().any(|call| matches!(*call, "synth" | "sample"))
    }
}

/// The functions of any text, broken or not, in order.
pub fn outline(text: &str) -> Vec<Outline<'_>> {
    if !text.contains("fn") {
        return Vec::new();
    }
    let tokens = Vec::from_iter(highlight(text).filter(|(_, kind)| *kind != TokenKind::Comment));
    let spelling = |index: usize| tokens.get(index).map_or("", |(bytes, _)| &text[bytes.clone()]);
    let is_name = |index: usize| tokens.get(index).is_some_and(|(_, kind)| *kind == TokenKind::Name);
    let function = |start: usize| {
        let (name, comment) = (spelling(start + 1), comment_above(text, tokens[start].0.start));
        let bytes = tokens[start + 1].0.clone();
        let mut function = Outline { name, params: Vec::new(), comment, bytes, calls: Vec::new(), reads: Vec::new() };
        let mut depth = 0;
        for index in (start + 2..tokens.len()).take_while(|index| spelling(*index) != "fn") {
            function.bytes.end = tokens[index].0.end;
            match spelling(index) {
                "{" | "#{" => depth += 1,
                "}" if depth <= 1 => break,
                "}" => depth -= 1,
                _ if !is_name(index) => {}
                word if depth == 0 => function.params.push(word),
                word if spelling(index + 1).starts_with('(') => function.calls.push(word),
                word if spelling(index - 1) != "." => function.reads.push(word),
                _ => {}
            }
        }
        function
    };
    (0..tokens.len()).filter(|index| spelling(*index) == "fn" && is_name(index + 1)).map(function).collect()
}

fn comment_above(text: &str, offset: usize) -> String {
    let mut above = text[..offset].rsplit('\n');
    if above.next().is_some_and(|same_line| !same_line.trim().is_empty()) {
        return String::new();
    }
    let comments = above.map_while(|line| line.trim().strip_prefix("//"));
    let mut lines = Vec::from_iter(comments.map(|line| line.trim_start_matches('/').trim()));
    lines.reverse();
    lines.join(" ")
}

#[cfg(test)]
mod tests {
    use super::outline;

    #[test]
    fn functions_are_found_with_their_comments_even_in_broken_code() {
        let text = "// not this\n\n// A soft\n// tone.\nfn soft(freq, gate) { if gate { sine(freq) * state.y } }\n\
                    print(\"fn no()\");\nfn open(a) { noise() \nfn last() {";
        let found = outline(text);
        assert_eq!(Vec::from_iter(found.iter().map(|function| function.name)), ["soft", "open", "last"]);
        assert_eq!((found[0].params.as_slice(), found[0].comment.as_str()), (&["freq", "gate"][..], "A soft tone."));
        assert_eq!((&found[0].calls[..], &found[0].reads[..]), (&["sine"][..], &["gate", "freq", "state"][..]));
        assert!(text[found[0].bytes.clone()].ends_with("state.y } }"));
        assert_eq!(found[1].calls, ["noise"]);
    }
}
