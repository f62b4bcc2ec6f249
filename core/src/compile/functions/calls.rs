//! Compiles each function that a snippet plays, once for each way in which it is called.

use std::sync::{Arc, LazyLock};

use super::scope::Scope;
use crate::builtins::{self, Need, WRITTEN, WrittenInfo, names};
use crate::compile::patch::{self, Argument, Named, Request};
use crate::limits::{ARGUMENTS, EFFECTS, FUNCTIONS};
use crate::problem::Place;
use crate::script::{Error, Known, Program, Resolver, Source, Usage, outline};
use crate::sim::TickContext;
use crate::sound::{FIRST_FUNCTION, Function, Role, SYNTHS, name_code};

/// The source of all the built-in functions, which the user's may call.
static LIBRARY: LazyLock<String> = LazyLock::new(|| WRITTEN.iter().map(|info| info.source).collect());

/// Each name that the snippet's compiler asked about, with its domain and its number.
type Answers<'a> = &'a [(&'static str, String, Option<f64>)];

/// One function, and the calls that run the same code.
struct Use<'a> {
    role: Role,
    number: usize,
    definition: Definition<'a>,
    /// The first of those calls.
    call: &'a Usage,
    /// What follows the name: a name, or the range of a number.
    given: Vec<Argument>,
    names: Vec<(usize, f32)>,
}

/// The `fn` that a call runs.
struct Definition<'a> {
    name: &'a str,
    params: Vec<&'a str>,
    /// Where it is, and whether that is in the prelude. A built-in one is nowhere.
    place: Option<(Place, bool)>,
    /// The built-in one of this name. It lends its defaults to a copy of itself.
    info: Option<&'static WrittenInfo>,
}

impl Definition<'_> {
    fn default_of(&self, param: &str) -> Option<f64> {
        self.info?.params.iter().find(|known| known.name == param)?.default
    }

    fn further(&self, role: Role) -> &[&str] {
        self.params.get(role.leading().len()..).unwrap_or_default()
    }

    /// Whether it needs no more than so many arguments.
    fn is_served_by(&self, role: Role, given: usize) -> bool {
        self.further(role).iter().skip(given).all(|param| self.default_of(param).is_some())
    }

    /// Such as `synth("acid", cutoff)`.
    fn call(&self, role: Role) -> String {
        let start = if role == Role::Synth { "synth" } else { ".fx" };
        let params = String::from_iter(self.further(role).iter().map(|param| format!(", {param}")));
        format!("`{start}({:?}{params})`", self.name)
    }
}

struct Finder<'a> {
    source: Source<'a>,
    scope: &'a Scope<'a>,
    program: &'a Program<TickContext>,
    answers: Answers<'a>,
    uses: Vec<Use<'a>>,
}

/// The functions that a program can play. `resolve` is asked about the agents and samples that they name.
pub fn compile(
    source: Source<'_>,
    scope: &Scope<'_>,
    program: &Program<TickContext>,
    answers: Answers<'_>,
    resolve: &mut Resolver,
) -> Result<Vec<Arc<Function>>, Error> {
    let mut finder = Finder { source, scope, program, answers, uses: Vec::new() };
    calls(program, Role::Synth).try_for_each(|call| finder.enter(Role::Synth, call))?;
    calls(program, Role::Effect).try_for_each(|call| finder.enter(Role::Effect, call))?;
    finder.uses.iter().map(|it| finder.build(it, resolve).map(Arc::new)).collect()
}

fn domain(role: Role) -> &'static str {
    if role == Role::Synth { names::SYNTH } else { names::EFFECT }
}

fn calls(program: &Program<TickContext>, role: Role) -> impl Iterator<Item = &Usage> {
    let runs_functions =
        |call: &Usage| call.row.and_then(builtins::row).is_some_and(|row| row.needs.contains(&Need::Function));
    program.usages().iter().filter(move |call| call.name == domain(role) && runs_functions(call))
}

fn error_at(call: &Usage, message: String) -> Error {
    Error { message, place: call.place, length: call.name.len() as u32, in_prelude: call.in_prelude }
}

impl<'a> Finder<'a> {
    fn name_of(&self, domain: &str, number: f64) -> Option<&'a str> {
        self.answers
            .iter()
            .find(|answer| answer.0 == domain && answer.2 == Some(number))
            .map(|answer| answer.1.as_str())
    }

    /// What a call can name. If that is chosen while running, it is whatever any such call names.
    fn numbers(&self, role: Role, call: &'a Usage) -> &'a [f64] {
        call.arguments[0].values.as_deref().unwrap_or(self.program.names(domain(role)))
    }

    /// The user's functions of this name, or else the built-in ones.
    fn definitions(&self, role: Role, name: &'a str) -> Vec<Definition<'a>> {
        let info = WrittenInfo::named(role, name);
        let mut all = Vec::from_iter(self.scope.named(role, name).map(|own| {
            let text = if own.in_prelude { self.source.prelude } else { self.source.code };
            let place = Some((Place::of(text, own.outline.bytes.start), own.in_prelude));
            Definition { name, params: own.outline.params.clone(), place, info }
        }));
        if let Some(info) = info.filter(|_| all.is_empty()) {
            let built_in = outline(info.source).into_iter().filter(|function| function.name == info.name);
            all.extend(built_in.map(|it| Definition {
                name: info.name,
                params: it.params,
                place: None,
                info: Some(info),
            }));
        }
        all
    }

    /// Enters each function that a call can run. Where it names several, each takes the arguments that it has a use for.
    fn enter(&mut self, role: Role, call: &'a Usage) -> Result<(), Error> {
        let given = call.arguments.len() - 1;
        if given > ARGUMENTS {
            return Err(error_at(call, format!("a synth or an effect takes {ARGUMENTS} arguments at most")));
        }
        let is_certain = call.arguments[0].values.is_some();
        let mut complaint = None;
        let mut takes_all = false;
        for &number in self.numbers(role, call) {
            let Some(name) = self.name_of(domain(role), number).filter(|_| number as usize >= FIRST_FUNCTION) else {
                let name = SYNTHS.get(number as usize).map_or("", |synth| synth.name);
                complaint.get_or_insert_with(|| {
                    format!("`{name}` is built in, and takes no arguments: shape it with chained calls")
                });
                takes_all |= given == 0;
                continue;
            };
            let fit = |it: &Definition<'_>| {
                let count = it.further(role).len();
                (
                    !it.is_served_by(role, given),
                    count < given,
                    count.abs_diff(given),
                    it.params.len() < role.leading().len(),
                )
            };
            let Some(definition) = self.definitions(role, name).into_iter().min_by_key(fit) else { continue };
            let (lacks_some, has_too_many, ..) = fit(&definition);
            if lacks_some || has_too_many {
                let fault = if lacks_some { "too few" } else { "too many" };
                let lacks_gate = role == Role::Synth && definition.params.get(1).is_none_or(|second| *second != "gate");
                let hint = if has_too_many && lacks_gate { ", or put `freq, gate` first in the function" } else { "" };
                let message = format!("`{name}` is given {fault} arguments: write {}{hint}", definition.call(role));
                if lacks_some && is_certain {
                    return Err(error_at(call, message));
                }
                complaint = Some(message);
            }
            if !lacks_some {
                takes_all |= !has_too_many;
                self.add(role, number as usize, definition, call)?;
            }
        }
        complaint.filter(|_| !takes_all).map_or(Ok(()), |message| Err(error_at(call, message)))
    }

    fn argument(&self, known: &Known) -> Argument {
        let Some(values @ &[first, ..]) = known.values.as_deref() else { return Argument::ANY };
        match self.name_of(names::ARGUMENT, first) {
            Some(name) => Argument::Text(name.to_owned()),
            None => Argument::Signal {
                low: values.iter().copied().fold(first, f64::min),
                high: values.iter().copied().fold(first, f64::max),
            },
        }
    }

    fn add(&mut self, role: Role, number: usize, definition: Definition<'a>, call: &'a Usage) -> Result<(), Error> {
        let given = Vec::from_iter(call.arguments[1..].iter().map(|known| self.argument(known)));
        let code = |(index, argument): (usize, &Argument)| match argument {
            Argument::Text(name) => Some((index, name_code(name))),
            _ => None,
        };
        let names = Vec::from_iter(given.iter().enumerate().filter_map(code));
        for (index, param) in definition.further(role).iter().enumerate().take(given.len()) {
            let wants_name = definition.place.is_none() && definition.default_of(param).is_none();
            if definition.place.is_none() && wants_name != matches!(given[index], Argument::Text(_)) {
                let wanted = if wants_name { "a name in quotes" } else { "a number, a ring or a pattern" };
                return Err(error_at(call, format!("`{param}` in {} must be {wanted}", definition.call(role))));
            }
        }
        let is_same =
            |it: &&mut Use<'_>| (it.role, it.number, it.given.len(), &it.names) == (role, number, given.len(), &names);
        if let Some(same) = self.uses.iter_mut().find(is_same) {
            for pair in same.given.iter_mut().zip(given) {
                if let (Argument::Signal { low, high }, Argument::Signal { low: other_low, high: other_high }) = pair {
                    (*low, *high) = (low.min(other_low), high.max(other_high));
                }
            }
        } else if self.uses.len() == FUNCTIONS {
            return Err(error_at(call, format!("one snippet plays {FUNCTIONS} written synths and effects at most")));
        } else {
            self.uses.push(Use { role, number, definition, call, given, names });
        }
        Ok(())
    }

    /// How many effects of this name the voice of such a call can have.
    fn repeats(&self, number: usize) -> usize {
        let all = calls(self.program, Role::Effect)
            .filter(|call| self.numbers(Role::Effect, call).contains(&(number as f64)));
        let all = Vec::from_iter(all);
        // A loop that starts a voice on each turn gives each voice the effect once.
        let per_voice = |call: &Usage| {
            let voices = call.receiver.map_or(1, |start| self.program.usages()[start].repeats);
            call.repeats.div_ceil(voices.max(1)).min(EFFECTS)
        };
        let on_voice_of = |call: &&Usage| {
            let can_share = |other: &&&Usage| call.receiver.zip(other.receiver).is_none_or(|(a, b)| a == b);
            all.iter().filter(can_share).map(|other| per_voice(other)).sum::<usize>()
        };
        all.iter().map(on_voice_of).max().unwrap_or(1).clamp(1, EFFECTS)
    }

    fn build(&self, it: &Use<'_>, resolve: &mut Resolver) -> Result<Function, Error> {
        let Use { role, number, ref definition, call, .. } = *it;
        let leading = match role {
            Role::Synth => vec![Argument::FREQ, Argument::Signal { low: 0.0, high: 1.0 }],
            Role::Effect => vec![Argument::ANY],
        };
        let defaults =
            definition.further(role).iter().skip(it.given.len()).filter_map(|param| definition.default_of(param));
        let all = leading.into_iter().chain(it.given.iter().cloned()).chain(defaults.map(Argument::Constant));
        let arguments = Vec::from_iter(all.take(definition.params.len()));
        // A built-in one is compiled alone, so that no name of the user's can come into it.
        let (code, prelude) = match definition.info.filter(|_| definition.place.is_none()) {
            Some(info) => (info.source, ""),
            None => (self.source.code, self.source.prelude),
        };
        let request = Request { code, prelude, library: &LIBRARY, name: definition.name, arguments: &arguments };
        let patch = patch::compile(&request, &mut |named, name| {
            let domain = if named == Named::Agent { names::OUTPUT } else { names::READ };
            resolve(domain, name).map(|number| number as usize)
        });
        let patch =
            patch.map_err(|error| if definition.place.is_some() { error } else { error_at(call, error.message) })?;
        let (place, in_prelude) = definition.place.unwrap_or((call.place, call.in_prelude));
        Ok(Function {
            name: definition.name.to_owned(),
            number,
            role,
            arguments: it.given.len(),
            names: it.names.clone(),
            repeats: if role == Role::Synth { 1 } else { self.repeats(number) },
            patch: Arc::new(patch),
            place,
            in_prelude,
        })
    }
}
