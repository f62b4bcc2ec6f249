//! Seeded random programs, each written at once as a snippet and as plain Rhai with the stated differences spelled out.
//!
//! In the text, `‹this›` is only the snippet's and `«this»` only Rhai's. Rhai's functions see nothing outside them, so
//! there the agent's variables are the fields of `H`, which is passed along.

use wavefolk_core::random::Random;

const NUMBERS: [&str; 4] = ["‹x›«H.x»", "‹mem.a›«H.a»", "‹mem.b›«H.b»", "‹world.s›«H.s»"];
const RING: &str = "‹mem.r›«H.r»";
const START: &str = "if ‹t›«H.t» == 0«.0» { ‹mem.r›«H.r» = [2«.0», 5«.0»]; }\nconst K = ‹t›«H.t» + 2«.0»;
fn grow(k) { this += k; }\n";

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    Ring,
}

struct Variable {
    name: String,
    ty: Type,
    writable: bool,
}

struct Writer {
    rng: Random,
    /// What each function takes after its depth `d`, and what it gives.
    functions: Vec<(Vec<Type>, Type)>,
    callable: usize,
    scope: Vec<Variable>,
    /// What the function being written gives.
    gives: Option<Type>,
    in_loop: bool,
}

/// The snippet, and the same for Rhai.
pub fn program(seed: u64) -> (String, String) {
    let rng = Random::new(seed);
    let mut writer = Writer { rng, functions: Vec::new(), callable: 0, scope: Vec::new(), gives: None, in_loop: false };
    let text = writer.program();
    (without(&text, '«', '»'), without(&text, '‹', '›'))
}

fn without(text: &str, open: char, close: char) -> String {
    let mut depth = 0;
    let kept = |character: &char| {
        depth += i32::from(*character == open) - i32::from(*character == close);
        depth == 0 && !"«»‹›".contains(*character)
    };
    text.chars().filter(kept).collect()
}

impl Writer {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.below(options.len())]
    }

    fn any_type(&mut self) -> Type {
        self.pick(&[Type::Number, Type::Number, Type::Ring])
    }

    fn declare(&mut self, name: &str, ty: Type, writable: bool) {
        self.scope.push(Variable { name: name.into(), ty, writable });
    }

    fn program(&mut self) -> String {
        for _ in 0..self.rng.below(4) {
            let signature = ((0..self.rng.below(3)).map(|_| self.any_type()).collect(), self.any_type());
            self.functions.push(signature);
        }
        let mut text = START.to_owned();
        for (index, (params, gives)) in self.functions.clone().into_iter().enumerate() {
            self.declare("d", Type::Number, false);
            params.iter().zip(["a", "b"]).for_each(|(ty, name)| self.declare(name, *ty, true));
            (self.gives, self.callable) = (Some(gives), self.pick(&[index, index + 1, self.functions.len()]));
            let (base, body) = (self.value(gives, 0), self.block(Some(gives), 2));
            let params = ["d", "a", "b"][..=params.len()].join(", ");
            text += &format!("fn f{index}(«H, »{params}) {{ if d < 1«.0» {{ return {base}; }} {body} }}\n");
            self.scope.clear();
        }
        (self.gives, self.callable) = (None, self.functions.len());
        (0..6).for_each(|_| text += &self.statement(3));
        let all = [Type::Number, Type::Ring].map(|ty| self.variables(ty, false)).concat();
        all.iter().fold(text, |text, name| format!("{text}print({name});"))
    }

    fn variables(&self, ty: Type, writing: bool) -> Vec<String> {
        let is_shadowed =
            |index: usize| self.scope[index + 1..].iter().any(|other| other.name == self.scope[index].name);
        let locals = self.scope.iter().enumerate();
        let locals =
            locals.filter(|(index, local)| local.ty == ty && (local.writable || !writing) && !is_shadowed(*index));
        let host = if ty == Type::Ring { &[RING][..] } else { &NUMBERS };
        locals.flat_map(|(_, local)| [local.name.as_str(); 3]).chain(host.iter().copied()).map(String::from).collect()
    }

    fn variable(&mut self, ty: Type, writing: bool) -> String {
        let mut names = self.variables(ty, writing);
        names.swap_remove(self.rng.below(names.len()))
    }

    fn block(&mut self, gives: Option<Type>, depth: usize) -> String {
        let outer = self.scope.len();
        let statements: String =
            (0..self.rng.below(3) + usize::from(gives.is_none())).map(|_| self.statement(depth)).collect();
        let last = gives.map(|ty| self.value(ty, depth)).unwrap_or_default();
        self.scope.truncate(outer);
        format!("{{ {statements}{last} }}")
    }

    fn statement(&mut self, depth: usize) -> String {
        let (ty, below) = (self.any_type(), depth.saturating_sub(1));
        let text = match self.rng.below(if depth == 0 { 9 } else { 15 }) {
            0 | 1 => {
                let (name, value, keyword) =
                    (self.pick(&["a", "b", "c"]), self.value(ty, depth), self.pick(&["let", "let", "const"]));
                self.declare(name, ty, keyword == "let");
                format!("{keyword} {name} = {value};")
            }
            2 | 3 => {
                let operator =
                    if ty == Type::Ring { self.pick(&["=", "+="]) } else { self.pick(&["=", "+=", "-=", "*="]) };
                format!("{} {operator} {};", self.variable(ty, true), self.value(ty, depth))
            }
            4 => {
                let (ring, operator) = (self.variable(Type::Ring, true), self.pick(&["=", "+="]));
                let (index, value) = (self.number(below), self.number(below));
                format!(
                    "‹{ring}[{index}] {operator} {value};›«{{ let v = {value}; let k = {index}; k = wrap(k, {ring}.len); {ring}[k] {operator} v; }}»"
                )
            }
            5 => {
                let (ring, value) = (self.variable(Type::Ring, true), self.number(below));
                let edit = self.pick(&[
                    "push(#)",
                    "insert(1, #)",
                    "insert(-1, #)",
                    "pad(4, #)",
                    "reverse()",
                    "sort()",
                    "chop(3)",
                    "truncate(2)",
                ]);
                format!("{ring}.{};", edit.replace('#', &value))
            }
            6 => match self.variable(Type::Number, true) {
                field if NUMBERS.contains(&field.as_str()) => format!("{field}‹.grow›« += »({});", self.number(0)),
                local => format!("{local}.grow({});", self.number(0)),
            },
            7 => format!("print({});", self.value(ty, depth)),
            8 => {
                let leave = match self.gives {
                    _ if self.in_loop && self.rng.below(3) > 0 => self.pick(&["break", "continue"]).into(),
                    Some(ty) => format!("return {}", self.value(ty, below)),
                    None => "print(0«.0»)".into(),
                };
                format!("if {} {{ {leave}; }}", self.condition(below))
            }
            9 => format!("if {} {}", self.condition(below), self.block(None, below)),
            10 => self.branches(None, below),
            11 => format!("{};", self.value(ty, depth)),
            _ => self.any_loop(below),
        };
        text + "\n"
    }

    fn any_loop(&mut self, depth: usize) -> String {
        let (outer, k) = (self.scope.len(), format!("k{}", self.scope.len()));
        let (kind, was_in_loop) = (self.rng.below(6), self.in_loop);
        let end = format!("(«modulo(»floor({}) ‹%›«,» 4«.0)»)", self.number(depth));
        let ring = self.value(Type::Ring, depth);
        self.declare(&k, Type::Number, kind < 3);
        self.in_loop = true;
        let body = self.block(None, depth);
        self.in_loop = was_in_loop;
        self.scope.truncate(outer);
        let (start, count) = (format!("let end = {end}; let {k} = 0«.0»;"), format!("{k} += 1«.0»;"));
        match kind {
            0 | 1 => {
                format!("for {k} in {}{end}«.to_int()» {{ «let {k} = {k}.to_float();» {body} }}", ["0..", "1..="][kind])
            }
            2 => format!("for {k} in {ring} {body}"),
            3 => format!("{{ {start} while {k} < end {{ {count} {body} }} }}"),
            4 => format!(
                "{{ {start} do {{ «if {k} >= max(end, 1.0) {{ break; }}» {count} {body} }} until {k} >= end; }}"
            ),
            _ => format!("{{ {start} loop {{ {count} if {k} > end {{ break; }} {body} }} }}"),
        }
    }

    fn branches(&mut self, gives: Option<Type>, depth: usize) -> String {
        let [a, b, c] = [(); 3].map(|()| self.block(gives, depth));
        let test = self.condition(depth);
        match self.rng.below(4) {
            0 => format!("if {test} {a} else if {} {b} else {c}", self.condition(depth)),
            1 => {
                let subject = format!("«modulo»(floor({}) ‹%›«,» 6«.0»)", self.number(depth));
                format!(
                    "switch {subject} {{ 0«.0» | 3«.0» if {test} => {a}, {} => {b}, _ => {c} }}",
                    self.pick(&["1«.0»", "2..4", "3..=5"])
                )
            }
            _ => format!("if {test} {a} else {b}"),
        }
    }

    fn condition(&mut self, depth: usize) -> String {
        let below = depth.saturating_sub(1);
        match self.rng.below(if depth == 0 { 4 } else { 9 }) {
            0 => format!("«truth»({})", self.number(depth)),
            1..4 => format!(
                "{} {} {}",
                self.number(depth),
                self.pick(&["<", "<=", ">", ">=", "==", "!="]),
                self.number(depth)
            ),
            4 => format!("!({})", self.condition(below)),
            5 => format!("({} {} {})", self.number(0), self.pick(&["in", "!in"]), self.value(Type::Ring, 0)),
            6 => format!(
                "{} {} {}",
                self.value(Type::Ring, below),
                self.pick(&["==", "!="]),
                self.value(Type::Ring, below)
            ),
            _ => format!("{} {} {}", self.condition(below), self.pick(&["&&", "||"]), self.condition(below)),
        }
    }

    fn value(&mut self, ty: Type, depth: usize) -> String {
        let below = depth.saturating_sub(1);
        let called = self.rng.below(self.callable.max(1));
        match (self.rng.below(if depth == 0 { 4 } else { 9 }), ty) {
            (4, _) => format!("({})", self.branches(Some(ty), below)),
            (5, _) if self.rng.below(2) == 0 => format!("({})", self.block(Some(ty), below)),
            (6 | 7, _) if called < self.callable && self.functions[called].1 == ty => {
                let level = if self.gives.is_some() { "d - 1«.0»" } else { self.pick(&["1«.0»", "3«.0»", "K"]) };
                let params = self.functions[called].0.clone();
                let arguments: String = params.into_iter().map(|ty| format!(", {}", self.value(ty, below))).collect();
                format!("f{called}(«H, »{level}{arguments})")
            }
            (_, Type::Number) if depth > 0 => self.arithmetic(below),
            (0, Type::Number) => {
                self.pick(&["0«.0»", "1«.0»", "2«.0»", "7«.0»", "(-3«.0»)", "0.5", "0.1", "12«.0»"]).into()
            }
            (1, Type::Number) => self.pick(&["‹t›«H.t»", "«finite(global::»K«)»", "3«.0»"]).into(),
            (_, Type::Number) => format!("«finite(»{}«)»", self.variable(ty, false)),
            (0 | 1, _) => {
                format!("[{}]", Vec::from_iter((0..=self.rng.below(3)).map(|_| self.number(below))).join(", "))
            }
            (8, _) => format!("({} + {})", self.value(ty, below), self.value(ty, below)),
            _ => self.variable(ty, false),
        }
    }

    fn number(&mut self, depth: usize) -> String {
        let depth = self.rng.below(depth + 1).max(self.rng.below(depth + 1));
        self.value(Type::Number, depth)
    }

    fn arithmetic(&mut self, depth: usize) -> String {
        let (a, b, ring) = (self.number(depth), self.number(depth), self.variable(Type::Ring, false));
        let text = match self.rng.below(16) {
            0..4 => format!("{a} {} {b}", self.pick(&["+", "-", "*"])),
            4 => format!("{a} {} {b} {} -{}", self.pick(&["+", "-", "*"]), self.pick(&["+", "*"]), self.number(0)),
            5 => format!("{a} / (abs({b}) + 1«.0»)"),
            6 => format!("«modulo»({a} ‹%›«,» {})", self.pick(&["3«.0»", "-4«.0»", "2.5"])),
            7 => format!(
                "{}({a})",
                self.pick(&["sin", "cos", "tanh", "atan", "floor", "ceiling", "round", "int", "fraction", "abs"])
            ),
            8 => self
                .pick(&[
                    "sqrt(abs(#))",
                    "ln(1«.0» + abs(#))",
                    "exp(-abs(#))",
                    "(#).sin()",
                    "abs(#) ** 0.5",
                    "(#) ** 2«.0»",
                ])
                .replace('#', &a),
            9 => format!("{}({a}, {b})", self.pick(&["min", "max", "hypot"])),
            10 => match self.condition(depth) {
                test if test.starts_with("«truth»") => format!("«number»(!!{test})"),
                test => format!("«number»({test})"),
            },
            11 => format!(
                "(«floor»({a})«.to_int()» {} «floor»({b})«.to_int()»)«.to_float()»",
                self.pick(&["&", "|", "^"])
            ),
            12 => format!("{ring}.len«.to_float()»"),
            13 => format!("«at»({} + [1«.0»]‹)[›«, »{a}‹]›«)»", self.value(Type::Ring, depth)),
            14 => format!(
                "if {0}.len > 1 {{ {0}.{1}() }} else {{ {a} }}",
                self.variable(Type::Ring, true),
                self.pick(&["pop", "shift"])
            ),
            _ => format!("‹{ring}[{a}]›«{{ let k = {a}; k = wrap(k, {ring}.len); {ring}[k] }}»"),
        };
        format!("«finite»({text})")
    }
}
