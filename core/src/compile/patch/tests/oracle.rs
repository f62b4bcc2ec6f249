//! Seeded random functions against Rhai's own interpreter, sample by sample.
//!
//! Rhai has no `state`, so for it each function keeps a map in `this`, with a map inside for each of its calls.

use super::{Rig, try_code};
use crate::patch::Input;
use crate::random::Random;

const FRAMES: usize = 128;

/// Writes functions in which `§N` marks the Nth call. Every number is a float, and every value stays small, so that
/// rounding errors cannot grow.
struct Writer {
    random: Random,
    variables: Vec<String>,
    /// How many functions there are to call.
    helpers: usize,
    calls: usize,
    loops: usize,
}

impl Writer {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.random.below(choices.len())]
    }

    /// Fills each `@` with an expression, and each `?` with a condition.
    fn fill(&mut self, form: &str, depth: usize) -> String {
        let part = |symbol| match symbol {
            '@' => self.expression(depth),
            '?' => self.condition(depth),
            other => other.into(),
        };
        form.chars().map(part).collect()
    }

    fn expression(&mut self, depth: usize) -> String {
        match self.random.below(if depth == 0 { 4 } else { 14 }) {
            0 => format!("({:.3})", self.random.between(-1.5, 1.5)),
            1 => self.pick(&["state.u", "state.v", "state.w"]).into(),
            2 | 3 => self.variables[self.random.below(self.variables.len())].clone(),
            // In a loop each turn would be a call of its own.
            4 if self.helpers > 0 && self.loops == 0 => {
                self.calls += 1;
                let (call, helper) = (self.calls, self.random.below(self.helpers));
                format!("§{call}§g{helper}{}", self.fill("(@, @)", depth - 1))
            }
            _ => {
                #[rustfmt::skip]
                let form = self.pick(&[
                    "((@ + @) / 2.0)", "(@ - @ * 0.5)", "(@ * tanh(@))", "(@ / (1.5 + abs(@)))", "(-@)", "sin(@)",
                    "cos(2.0 * @)", "tanh(@)", "exp(-abs(@))", "ln(1.0 + abs(@))", "sqrt(1.0 + abs(@))", "atan(@)",
                    "min(@, @)", "max(@, @)", "(abs(@) % 0.731)", "(sin(@) ** 3.0)", "((1.0 + abs(@)) ** cos(@))",
                    "(floor(@ * 3.1 + 0.013) / 4.0)", "(if ? { @ } else { @ })", "[0.3, -0.7, @][-1]",
                ]);
                self.fill(form, depth - 1)
            }
        }
    }

    fn condition(&mut self, depth: usize) -> String {
        let simple = ["@ < @ + 0.0137", "@ >= 0.2171", "@ > @ - 0.0119", "@ <= -0.1093"];
        let mixed = ["!(?)", "(? && ?)", "(? || ?)"];
        let form = if depth > 0 && self.random.below(3) == 0 { self.pick(&mixed) } else { self.pick(&simple) };
        self.fill(form, depth.saturating_sub(1))
    }

    fn statements(&mut self, depth: usize) -> String {
        (0..1 + self.random.below(4)).map(|_| self.statement(depth) + "\n").collect()
    }

    fn block(&mut self, depth: usize) -> String {
        let outer = self.variables.len();
        let statements = self.statements(depth);
        self.variables.truncate(outer);
        format!("{{ {statements} }}")
    }

    fn statement(&mut self, depth: usize) -> String {
        match self.random.below(if depth == 0 { 7 } else { 11 }) {
            0 | 1 => {
                let (name, value) = (format!("v{}", self.random.below(4)), self.expression(3));
                self.variables.push(name.clone());
                format!("let {name} = {value};")
            }
            2 => {
                let name = self.variables[self.random.below(self.variables.len())].clone();
                let form = self.pick(&[" = @;", " += sin(@) / 4.0;", " *= cos(@);", " -= 0.25;"]);
                name + self.fill(form, 2).as_str()
            }
            3 | 4 => {
                let name = self.pick(&["state.u", "state.v", "state.w"]);
                let form =
                    self.pick(&[" = 0.4 * tanh(@);", " = sin(@) / 3.0;", " *= 0.5;", " = state.u;", " = state.w;"]);
                format!("{name}{}", self.fill(form, 2))
            }
            5 if self.loops > 0 => {
                let form = self.pick(&["if ? { break; }", "if ? { continue; }"]);
                self.fill(form, 1)
            }
            5 | 6 => self.fill("if ? && ? { return @; }", 1),
            7 => format!("if {} {}", self.condition(2), self.block(depth - 1)),
            8 | 9 => format!("if {} {} else {}", self.condition(2), self.block(depth - 1), self.block(depth - 1)),
            _ => {
                self.loops += 1;
                self.variables.push("turn".into());
                let (turns, body) = (self.random.below(4), self.block(depth - 1));
                self.variables.pop();
                self.loops -= 1;
                format!("for i in 0..{turns} {{ let turn = i.to_float() / 3.0; {body} }}")
            }
        }
    }

    fn function(&mut self, name: &str) -> String {
        self.variables = vec!["a".into(), "b".into()];
        let statements = self.statements(2);
        format!("fn {name}(a, b) {{\n{statements} (a + {}) }}\n", self.expression(3))
    }
}

/// The code for us and for Rhai.
fn write(seed: u64) -> [String; 2] {
    let mut writer = Writer { random: Random::new(seed), variables: Vec::new(), helpers: 0, calls: 0, loops: 0 };
    let mut code = String::new();
    for name in ["g0", "g1", "f"] {
        code += &writer.function(name);
        writer.helpers += 1;
    }
    let ours = code.split('§').step_by(2).collect();
    let theirs = code.split('§').enumerate().map(|(index, part)| match index % 2 {
        0 => part.replace("state.", "this.").replace(") {\n", ") { this.start();\n"),
        _ => format!("this.call{part}."),
    });
    let calls: String = (1..=writer.calls).map(|call| format!("call{call}: #{{}}, ")).collect();
    let start = format!("fn start() {{ if this.len() == 0 {{ this = #{{ {calls} u: 0.0, v: 0.0, w: 0.0 }} }} }}");
    [ours, theirs.collect::<String>() + start.as_str()]
}

#[test]
fn random_functions_give_what_rhai_gives() {
    let count = std::env::var("PROGRAMS").map_or(150, |count| count.parse().unwrap());
    let mut engine = rhai::Engine::new();
    engine.set_max_expr_depths(256, 256).set_optimization_level(rhai::OptimizationLevel::None);
    let mut with_state = 0;
    for seed in 0..count {
        let [ours, theirs] = write(seed);
        let patch = try_code(&ours).unwrap_or_else(|error| panic!("{seed}: {error}\n{ours}"));
        with_state += u64::from(!patch.words.is_empty());
        let argument = |frame: usize, index: usize| {
            // The second moves in steps, so it is steady at times.
            Random::new(seed).fork([frame, 1000 + frame / 50][index] as u64).between(-1.5, 1.5) as f32
        };
        let mut rig = Rig { chance: Some(Random::new(seed)), ..Rig::new(&patch, [1, 1, 2, 7][seed as usize % 4]) };
        let input = |_, frame, input| argument(frame, usize::from(input != Input::Argument(0)));
        let sound = rig.play(FRAMES, input).pop().unwrap();

        let (tree, mut state) = (engine.compile(&theirs).unwrap(), rhai::Dynamic::from_map(rhai::Map::new()));
        for (frame, sample) in sound.into_iter().enumerate() {
            let options = rhai::CallFnOptions::new().bind_this_ptr(&mut state);
            let arguments = (f64::from(argument(frame, 0)), f64::from(argument(frame, 1)));
            let expected: f64 =
                engine.call_fn_with_options(options, &mut rhai::Scope::new(), &tree, "f", arguments).unwrap();
            assert!(
                (f64::from(sample) - expected).abs() < 1e-5,
                "{seed}, frame {frame}: {sample} for {expected}\n{ours}"
            );
        }
    }
    assert!(with_state > count / 2);
}
