//! The walks over a whole snippet.

use std::collections::HashMap;

use super::per_sample;
use super::state::{Compiler, Goal, Hints, Job, TOO_LARGE, WORK};
use super::value::{Type, Value};
use crate::script::fault::{Error, Span};
use crate::script::op::Op;
use crate::script::program::Code;
use crate::script::resolver::Resolver;
use crate::script::syntax::Function;

pub fn lower(job: Job, resolver: &mut Resolver) -> Result<Code, Vec<Error>> {
    let mut functions: HashMap<&str, Vec<&Function>> = HashMap::new();
    for function in job.snippet.functions.iter().chain(&job.prelude.functions) {
        functions.entry(&function.name).or_default().push(function);
    }
    let mut hints = Hints::default();
    loop {
        let (code, mut errors) = Compiler::new(job, &functions, &mut hints, resolver).walk();
        if hints.work > WORK {
            return Err(vec![Span { in_prelude: job.goal == Goal::Prelude, ..Span::default() }.error(TOO_LARGE)]);
        }
        if !std::mem::take(&mut hints.grew) {
            errors.sort_by_key(|error| (!error.in_prelude, error.place));
            return if errors.is_empty() { Ok(code) } else { Err(errors) };
        }
    }
}

impl Compiler<'_> {
    fn walk(mut self) -> (Code, Vec<Error>) {
        for statement in &self.job.prelude.statements {
            self.prelude_statement(statement);
            (self.prelude_end, self.top_level_end) = (self.scope.len(), self.scope.len());
        }
        self.stream = self.job.seed;
        self.snippet();
        self.out.reachable = true;
        self.out.emit(Op::Stop);
        if self.rows.len() > 1 {
            self.out.code.rows = self.rows.iter().map(|&row| self.out.register(row)).collect();
        }

        self.out.reachable = false;
        let checked = if self.job.goal == Goal::Prelude { self.job.prelude } else { self.job.snippet };
        if checked.functions.iter().any(|function| !self.called.contains(&(function as *const _))) {
            let others = per_sample::functions([&self.job.snippet.text, &self.job.prelude.text]);
            let of_ticks = checked.functions.iter().filter(|function| !others.contains(function.name.as_str()));
            of_ticks.for_each(|function| self.check_if_uncalled(function));
        }
        self.parse_remaining_texts();
        self.resolve_remaining_names();
        for key in self.woken.drain(..) {
            self.hints.grew |= self.hints.awake.insert(key);
        }
        self.widen_inherited_rings();
        if let Some(span) = self.out.overflow {
            self.error_at(span, TOO_LARGE);
        }
        self.out.code.kept.sort_by(|a, b| a.name.cmp(&b.name));
        self.out.code.texts = self.names.texts;
        (self.out.code, self.errors)
    }

    fn snippet(&mut self) {
        let is_formula = self.job.goal == Goal::Formula;
        let (statements, mark) = (&self.job.snippet.statements, self.out.mark());
        let mut value = Value::NOTHING;
        for (index, statement) in statements.iter().enumerate() {
            value = self.statement(statement, is_formula && index + 1 == statements.len());
            self.top_level_end = self.scope.len();
        }
        let value = self.leave_instance(value, mark);
        if is_formula {
            let span = statements.last().map_or(Span::default(), |last| last.span);
            if value.ty == Type::Nothing {
                self.error_at(span, "the code must end in a number, such as `sin(x) * cos(y)`");
            } else {
                let value = self.number(value, span);
                self.out.code.result = Some(self.out.register(value));
            }
        }
    }
}
