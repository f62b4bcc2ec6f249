//! Rhai's tokens, each with its bytes in the text as it was typed.

use std::ops::Range;

use rhai::{InputStream, LexError, Position, Token, TokenizeState};

use crate::problem::Place;
use crate::script::fault::Span;

/// What a token is, for colouring it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each is what its name says")]
pub enum TokenKind {
    Comment,
    Keyword,
    Number,
    Text,
    Name,
    Operator,
    Bracket,
    Punctuation,
    Invalid,
}

/// The tokens of any text, broken or not, as ranges of bytes in order. Only white space lies between them.
pub fn highlight(text: &str) -> impl Iterator<Item = (Range<usize>, TokenKind)> + use<> {
    lex(text, &plain_characters(text)).into_iter().map(|lexeme| (lexeme.bytes, kind(&lexeme.token)))
}

fn kind(token: &Token) -> TokenKind {
    match token {
        Token::Comment(_) => TokenKind::Comment,
        Token::IntegerConstant(_) | Token::FloatConstant(_) => TokenKind::Number,
        Token::StringConstant(_) | Token::InterpolatedString(_) | Token::CharConstant(_) => TokenKind::Text,
        Token::LexError(error) if **error == LexError::UnterminatedString => TokenKind::Text,
        Token::Identifier(_) => TokenKind::Name,
        Token::Reserved(word) if word.as_str() == "print" => TokenKind::Name,
        Token::Reserved(word) if rhai::is_valid_identifier(word) => TokenKind::Keyword,
        Token::Reserved(_) | Token::LexError(_) => TokenKind::Invalid,
        Token::Comma | Token::SemiColon | Token::Period | Token::Colon => TokenKind::Punctuation,
        _ if *token == Token::Unit || nesting(token) != 0 => TokenKind::Bracket,
        _ if token.to_string().ends_with(char::is_alphabetic) => TokenKind::Keyword,
        _ => TokenKind::Operator,
    }
}

/// 1 for a token that opens a bracket, -1 for one that closes it.
pub fn nesting(token: &Token) -> i32 {
    match token {
        Token::LeftParen | Token::LeftBracket | Token::LeftBrace | Token::MapStart | Token::QuestionBracket => 1,
        Token::RightParen | Token::RightBracket | Token::RightBrace => -1,
        _ => 0,
    }
}

pub fn number(token: &Token) -> Option<f64> {
    match token {
        Token::IntegerConstant(value) => Some(*value as f64),
        Token::FloatConstant(value) => Some(*value.0),
        Token::True | Token::False => Some(f64::from(*token == Token::True)),
        _ => None,
    }
}

/// Each character's offset, and what it stands for once the typography of web pages is undone.
fn plain_characters(text: &str) -> Vec<(usize, char)> {
    let is_curly = |character| matches!(character, '“' | '”' | '„' | '‟');
    // The quote that opened the text that we are in. Within one, characters stay as they are.
    let mut quote = None;
    let mut escaped = false;
    let plain = |(offset, character): (usize, char)| {
        let closes = !escaped && (character == '"' || is_curly(character) && quote != Some('"'));
        escaped = quote.is_some() && !escaped && character == '\\';
        let plain = match character {
            '\r' if !text[offset..].starts_with("\r\n") => '\n',
            _ if closes => '"',
            _ if quote.is_some() => character,
            '‘' | '’' => '\'',
            '−' | '–' | '‐' | '‑' => '-',
            '×' => '*',
            '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => ' ',
            _ if character.is_whitespace() && !character.is_ascii_whitespace() => ' ',
            _ => character,
        };
        if closes || plain == '\n' {
            quote = (closes && quote.is_none()).then_some(character);
        }
        (offset, plain)
    };
    text.char_indices().map(plain).collect()
}

struct Stream<'a> {
    characters: &'a [(usize, char)],
    next: usize,
}

impl InputStream for Stream<'_> {
    fn unget(&mut self, _: char) {
        self.next -= 1;
    }

    fn get_next(&mut self) -> Option<char> {
        self.peek_next().inspect(|_| self.next += 1)
    }

    fn peek_next(&mut self) -> Option<char> {
        self.characters.get(self.next).map(|&(_, character)| character)
    }
}

pub struct Lexeme {
    pub token: Token,
    pub bytes: Range<usize>,
    /// Where Rhai says that it is.
    position: Position,
    place: Place,
    length: u32,
}

fn lex(text: &str, characters: &[(usize, char)]) -> Vec<Lexeme> {
    let mut stream = Stream { characters, next: 0 };
    let mut state = TokenizeState { include_comments: true, ..TokenizeState::default() };
    let mut position = Position::START;
    let offset = |index: usize| characters.get(index).map_or(text.len(), |&(offset, _)| offset);
    let (mut place, mut placed) = (Place::START, 0);
    let mut lexemes = Vec::new();
    loop {
        let (from, after_value) = (stream.next, state.next_token_cannot_be_unary);
        let (token, found) = rhai::get_next_token(&mut stream, &mut state, &mut position);
        // Start afresh after a text that is broken or has `${` in it.
        state.is_within_text_terminated_by = None;
        if matches!(token, Token::Comment(_)) {
            state.next_token_cannot_be_unary = after_value;
        }
        let mut visible = (from..stream.next).filter(|&index| !characters[index].1.is_whitespace());
        let Some(first) = visible.next() else { return lexemes };
        let end = visible.next_back().unwrap_or(first) + 1;
        for character in text[placed..offset(first)].chars() {
            place = match character {
                '\n' => Place { line: place.line + 1, column: 1 },
                _ => Place { column: place.column + 1, ..place },
            };
        }
        placed = offset(first);
        lexemes.push(Lexeme {
            token,
            bytes: placed..offset(end),
            position: found,
            place,
            length: (end - first) as u32,
        });
    }
}

/// A text, ready for the parser.
pub struct Tokens<'a> {
    text: &'a str,
    /// What the parser reads. It has a character for each one of the text.
    pub plain: String,
    /// Without comments.
    pub list: Vec<Lexeme>,
    in_prelude: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, in_prelude: bool) -> Self {
        let characters = plain_characters(text);
        let mut list = lex(text, &characters);
        list.retain(|lexeme| !matches!(lexeme.token, Token::Comment(_)));
        Self { text, plain: characters.iter().map(|&(_, character)| character).collect(), list, in_prelude }
    }

    /// The index of the token at one of Rhai's positions, or of the last one before it.
    pub fn find(&self, position: Position) -> usize {
        self.list.partition_point(|lexeme| lexeme.position <= position).saturating_sub(1)
    }

    pub fn is_past_end(&self, position: Position) -> bool {
        self.list.last().is_none_or(|last| position > last.position)
    }

    pub fn span(&self, index: usize) -> Span {
        let start = Span { in_prelude: self.in_prelude, ..Span::default() };
        let span = |it: &Lexeme| Span { place: it.place, length: it.length, offset: it.bytes.start as u32, ..start };
        self.list.get(index).map_or(start, span)
    }

    pub fn spelling(&self, index: usize) -> &str {
        self.list.get(index).map_or("", |lexeme| &self.text[lexeme.bytes.clone()])
    }

    /// Whether `.name` starts at a token.
    pub fn starts_method(&self, index: usize) -> bool {
        matches!(
            self.list.get(index..index + 2),
            Some([Lexeme { token: Token::Period, .. }, Lexeme { token: Token::Identifier(_), .. }])
        )
    }

    /// The bytes of each element of the ring literal that opens at a token.
    pub fn elements(&self, open: usize) -> Vec<Range<usize>> {
        let mut elements = Vec::new();
        let mut element: Option<Range<usize>> = None;
        let mut depth = 0;
        for lexeme in self.list.iter().skip(open + 1) {
            depth += nesting(&lexeme.token);
            if depth < 0 {
                break;
            } else if depth == 0 && lexeme.token == Token::Comma {
                elements.extend(element.take());
            } else {
                element.get_or_insert(lexeme.bytes.clone()).end = lexeme.bytes.end;
            }
        }
        elements.extend(element);
        elements
    }

    /// The positions of numbers that stand as a condition or as an index, in order.
    pub fn numbers_in_typed_places(&self) -> Vec<Position> {
        let is_typed = |index: usize| {
            let tokens = |range: Range<usize>| self.list[range].iter().map(|lexeme| &lexeme.token);
            let is_prefix = |token: &&Token| matches!(token, Token::LeftParen | Token::UnaryMinus | Token::UnaryPlus);
            let before = tokens(0..index).rev().find(|token| !is_prefix(token));
            let after = tokens(index + 1..self.list.len()).find(|token| **token != Token::RightParen);
            matches!(before, Some(Token::If | Token::While | Token::Until | Token::And | Token::Or))
                || matches!(after, Some(Token::And | Token::Or))
                || matches!((before, after), (Some(Token::LeftBracket), Some(Token::RightBracket)))
        };
        let numbers = self.list.iter().enumerate().filter(|(_, lexeme)| number(&lexeme.token).is_some());
        numbers.filter(|(index, _)| is_typed(*index)).map(|(_, lexeme)| lexeme.position).collect()
    }
}
