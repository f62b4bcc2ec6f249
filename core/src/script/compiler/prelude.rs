//! The statements of the prelude, which come before those of every snippet.

use super::scope::Instance;
use super::state::{Compiler, Goal};
use crate::script::syntax::{Expr, Node};

impl<'a> Compiler<'a> {
    /// A constant that takes code to work out, or has errors, is put to sleep unless the snippet reads it.
    pub(super) fn prelude_statement(&mut self, statement: &'a Node) {
        let Expr::Let { name, value, .. } = &statement.expr else {
            if self.job.goal != Goal::Formula && self.only_sets(statement) {
                self.statement(statement, false);
            } else if self.job.goal == Goal::Prelude {
                self.error_at(statement.span, "the prelude holds only `const` and `fn`, and calls of `scale`");
            }
            return;
        };
        let (before, mark) = (self.out.checkpoint(), self.out.mark());
        let (errors, woken, names) = (self.errors.len(), self.woken.len(), self.names.sites.len());
        let pattern_sites = self.names.pattern_sites.len();
        let value = self.value(value);
        self.out.sight(statement.span, value);
        self.declare(name, value, true);
        if !self.instances[0].exits.is_empty() {
            self.instances[0] = Instance::top_level(self.job.goal == Goal::Formula);
            self.error_at(statement.span, "`return` belongs in a function");
        }
        let takes_code = self.out.has_emitted(&before) || self.errors.len() > errors || self.woken.len() > woken;
        if takes_code && self.job.goal != Goal::Prelude && !self.hints.awake.contains(&self.key(name)) {
            self.out.roll_back(&before);
            self.out.release(mark);
            self.errors.truncate(errors);
            self.woken.truncate(woken);
            self.names.sites.truncate(names);
            self.names.pattern_sites.truncate(pattern_sites);
            self.scope.last_mut().expect("it was just declared").asleep = true;
        }
    }

    /// Whether a statement does nothing but call built-ins that are meant for the prelude, under any conditions.
    fn only_sets(&self, statement: &Node) -> bool {
        match &statement.expr {
            Expr::Call { name, .. } => self.job.table.named(name).any(|row| row.doc.in_prelude),
            Expr::Block(statements) => statements.iter().all(|statement| self.only_sets(statement)),
            Expr::If { then, otherwise, .. } => self.only_sets(then) && self.only_sets(otherwise),
            Expr::Switch { arms, .. } => arms.iter().all(|arm| self.only_sets(&arm.body)),
            _ => false,
        }
    }
}
