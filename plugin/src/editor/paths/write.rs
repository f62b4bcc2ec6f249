//! Puts a call of `path` into a snippet, and deletes nothing but an earlier one.

use std::ops::Range;

use wavefolk_core::script::{TokenKind, highlight, outline};

use super::fit::Loop;

/// So many points fit on a line of the narrowest sheet.
const PER_LINE: usize = 2;
/// What a path must come after, or it would be overruled.
const PLACES: [&str; 4] = ["x", "y", "vx", "vy"];
const MOVES: [&str; 7] = ["walk", "travel", "jump", "force", "flock", "cpu", "path"];

/// With a `leader`, that copy takes the path as it is, and the others are spread evenly round it.
pub fn call(Loop { bars, points, decimals }: &Loop, leader: Option<usize>) -> String {
    let columns = |[bar, x, y]: &[f64; 3]| [format!("{bar:.2}"), format!("{x:.decimals$}"), format!("{y:.decimals$}")];
    let points = Vec::from_iter(points.iter().map(columns));
    let [bar_width, x_width, y_width] =
        [0, 1, 2].map(|column| points.iter().map(|it| it[column].len()).max().unwrap_or(0));
    let point = |[bar, x, y]: &[String; 3]| format!("   {bar:>bar_width$}, {x:>x_width$}, {y:>y_width$},");
    let lines = points.chunks(PER_LINE).map(|line| format!(" {}\n", String::from_iter(line.iter().map(point))));
    let offset = match leader {
        None => String::new(),
        Some(0) => format!(", {bars} * i / n"),
        Some(leader) => format!(", {bars} * (i - {leader}) / n"),
    };
    format!("path({bars}, [  // bar, x, y\n{}]{offset});", String::from_iter(lines))
}

type Token<'a> = (Range<usize>, &'a str);

fn tokens(code: &str) -> Vec<Token<'_>> {
    highlight(code)
        .filter(|(_, kind)| *kind != TokenKind::Comment)
        .map(|(bytes, _)| (bytes.clone(), &code[bytes]))
        .collect()
}

/// Whether they assign to the position or call something that moves, which may be one of `functions`.
fn moves(tokens: &[Token<'_>], functions: &[&str]) -> bool {
    (1..tokens.len()).any(|index| {
        let (before, word, next) =
            (index.checked_sub(2).map_or("", |it| tokens[it].1), tokens[index - 1].1, tokens[index].1);
        let assigns =
            matches!(next, "=" | "+=" | "-=" | "*=" | "/=" | "%=") && !matches!(before, "." | "let" | "const");
        let calls = next.starts_with('(') && before != "fn";
        PLACES.contains(&word) && assigns || calls && (MOVES.contains(&word) || functions.contains(&word))
    })
}

/// The names of the functions that move their caller, by themselves or through others.
fn moving_functions(texts: [&str; 2]) -> Vec<&str> {
    let all =
        texts.into_iter().flat_map(|text| outline(text).into_iter().map(move |it| (it.name, tokens(&text[it.bytes]))));
    let (all, mut moving) = (Vec::from_iter(all), Vec::new());
    while let Some((name, _)) = all.iter().find(|(name, body)| !moving.contains(name) && moves(&body[1..], &moving)) {
        moving.push(*name);
    }
    moving
}

/// The statements outside every bracket.
fn statements<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let (mut statements, mut first, mut depth) = (Vec::new(), 0, 0);
    for (index, (_, token)) in tokens.iter().enumerate() {
        depth += i32::from(matches!(*token, "(" | "[" | "{" | "#{")) - i32::from(matches!(*token, ")" | "]" | "}"));
        let goes_on = tokens.get(index + 1).is_some_and(|(_, next)| matches!(*next, "else" | ";"));
        if depth == 0 && (*token == ";" || *token == "}" && is_block(&tokens[first..]) && !goes_on)
            || index + 1 == tokens.len()
        {
            statements.push(&tokens[std::mem::replace(&mut first, index + 1)..=index]);
        }
    }
    statements
}

/// Whether a statement needs no semicolon.
fn is_block(statement: &[Token<'_>]) -> bool {
    matches!(statement[0].1, "if" | "for" | "while" | "loop" | "switch" | "fn" | "{")
}

/// The call goes after the last statement that moves, so that it wins, and the code after it sees its `x` and `y`.
pub fn insert(code: &str, prelude: &str, call: &str) -> String {
    let (tokens, functions) = (tokens(code), moving_functions([code, prelude]));
    let last =
        statements(&tokens).into_iter().rfind(|statement| statement[0].1 != "fn" && moves(statement, &functions));
    let Some(statement @ [.., (Range { end, .. }, closer)]) = last else {
        return format!("{call}\n{code}");
    };
    if statement[0].1 == "path" {
        return format!("{}{call}{}", &code[..statement[0].0.start], &code[*end..]);
    }
    let semicolon = if *closer == ";" || is_block(statement) { "" } else { ";" };
    // A comment stays with its line.
    let rest = code[*end..].split('\n').next().unwrap_or_default();
    let (kept, gap) = if rest.trim().is_empty() || rest.trim().starts_with("//") { (rest, "") } else { ("", "\n") };
    let after = &code[end + kept.len()..];
    format!(
        "{}{semicolon}{kept}\n{call}{gap}{}",
        &code[..*end],
        if gap.is_empty() { after } else { after.trim_start() }
    )
}

#[cfg(test)]
mod tests {
    use super::insert;

    #[test]
    fn a_path_goes_after_the_last_motion_and_takes_the_place_of_an_earlier_path() {
        let prelude = "fn orbit() { step(); } fn step() { x += 1; } fn tune() { 3 }";
        for (code, expected) in [
            ("", "P;\n"),
            ("let x = tune(); mem.y = 1; // y = 2\n", "P;\nlet x = tune(); mem.y = 1; // y = 2\n"),
            ("x = 1; // left\nsynth(\"saw\");", "x = 1; // left\nP;\nsynth(\"saw\");"),
            ("vx = 1; synth(\"saw\");", "vx = 1;\nP;\nsynth(\"saw\");"),
            ("if t { walk(1); } else { halt(); }\nprint(x);", "if t { walk(1); } else { halt(); }\nP;\nprint(x);"),
            ("y = if t { 1 } else { 2 }", "y = if t { 1 } else { 2 };\nP;"),
            ("orbit();\nfn other() { y = 1; }", "orbit();\nP;\nfn other() { y = 1; }"),
            ("x = 1;\npath(1, [ // old\n 0, 1, 1]);\nprint(x);", "x = 1;\nP;\nprint(x);"),
        ] {
            assert_eq!(insert(code, prelude, "P;"), expected);
        }
    }
}
