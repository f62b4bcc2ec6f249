//! The functions of a snippet and its prelude. Each call is inlined, so types, constants and names pass through it.
//! A function that calls itself becomes a subroutine at the place of its outermost call.

use std::mem;

use super::emit::{Exits, Mark};
use super::scope::{Instance, Subroutine, Target};
use super::state::Compiler;
use super::value::{At, Type, Value};
use crate::random::Random;
use crate::script::op::{Op, RingOp};
use crate::script::program::Frame;
use crate::script::syntax::{Function, Node};

impl<'a> Compiler<'a> {
    pub(super) fn instance(&self) -> &Instance<'a> {
        self.instances.last().expect("the snippet is always there")
    }

    /// Takes the innermost call out, with a value if one is wanted.
    fn exit_instance(&mut self, value: Value) -> &mut Exits {
        let instance = self.instances.last_mut().expect("the snippet is always there");
        self.out.exit(&mut instance.exits, instance.wanted.then_some(value));
        &mut instance.exits
    }

    pub(super) fn return_from(&mut self, value: &'a Node) -> Value {
        let value = self.node(value, self.instance().wanted);
        self.exit_instance(value);
        Value::UNKNOWN
    }

    /// Joins the value at the end of a body with those that it returns early.
    pub(super) fn leave_instance(&mut self, value: Value, mark: Mark) -> Value {
        if self.instance().exits.is_empty() {
            return value;
        }
        let exits = mem::take(self.exit_instance(value));
        self.merge(exits, mark)
    }

    /// Reports the errors in a function that nothing calls.
    pub(super) fn check_if_uncalled(&mut self, function: &'a Function) {
        if !self.called.contains(&(function as *const _)) {
            let mark = self.out.mark();
            self.call_function(function, &function.body, vec![Value::UNKNOWN; function.params.len()], None, false);
            self.out.release(mark);
        }
    }

    /// `receiver` is the variable that `this` stands for.
    pub(super) fn call_function(
        &mut self,
        function: &'a Function,
        site: &Node,
        arguments: Vec<Value>,
        receiver: Option<Target<'a>>,
        wanted: bool,
    ) -> Value {
        self.called.insert(function);
        self.spend(self.instances.len() / 16 + arguments.len());
        let is_same = |instance: &&Instance| instance.function.is_some_and(|other| std::ptr::eq(other, function));
        if let Some(active) = self.instances.iter().find(is_same) {
            let Some(subroutine) = active.subroutine else {
                self.hints.grew |= self.hints.recursive.insert(function);
                return Value::UNKNOWN;
            };
            return self.recurse(subroutine, active.scope_start, arguments);
        }

        let path = Random::new(self.instance().path).fork(std::ptr::from_ref(site).addr() as u64).bits();
        let (scope_start, exits) = (self.scope.len(), Exits::default());
        self.instances.push(Instance { path, scope_start, exits, function: Some(function), wanted, subroutine: None });
        let outer_loops = mem::take(&mut self.loops);
        let value = if self.hints.recursive.contains(&(function as *const _)) {
            self.subroutine(function, arguments)
        } else {
            self.inline(function, arguments, receiver)
        };
        self.loops = outer_loops;
        self.instances.pop();
        self.scope.truncate(scope_start);
        value
    }

    fn inline(&mut self, function: &'a Function, arguments: Vec<Value>, mut receiver: Option<Target<'a>>) -> Value {
        let mark = self.out.mark();
        for (name, value) in function.params.iter().zip(arguments) {
            if let Some(target) = receiver.take() {
                self.declare_alias(name, target);
            } else if matches!(value.at, At::Stack(_)) && !function.has_this() {
                // The function has no way to change a variable of its caller, so it needs no copy.
                self.declare_shared(name, value, false);
            } else {
                self.declare(name, value, false);
            }
        }
        let value = self.node(&function.body, self.instance().wanted);
        self.leave_instance(value, mark)
    }

    fn subroutine(&mut self, function: &'a Function, arguments: Vec<Value>) -> Value {
        let key = self.key(&function.name);
        let gives = self.hints.variables.get(&key).copied().unwrap_or(Type::Unknown);
        let result = Value { flow: self.names.variable(), ..self.out.temporary(gives) };
        let floor = self.out.mark();
        for (name, value) in function.params.iter().zip(arguments) {
            self.hints.variables.entry(self.key(name)).or_insert(Type::Unknown);
            self.declare(name, value, false);
        }
        let entry = self.out.label().saturating_add(2);
        self.out.emit(Op::Enter { to: entry });
        let was_reachable = self.out.reachable;
        let after = self.out.jump();
        self.out.reachable = was_reachable;

        let instance = self.instances.last_mut().expect("the call was just entered");
        (instance.wanted, instance.subroutine) = (true, Some(Subroutine { entry, result, floor }));
        let outer_repeats = self.repeats.replace(usize::MAX);
        let mark = self.out.mark();
        let value = self.node(&function.body, true);
        let value = self.leave_instance(value, mark);
        self.repeats = outer_repeats;
        if gives.join(value.ty) != gives {
            self.hints.variables.insert(key, gives.join(value.ty));
            self.hints.grew = true;
        } else if gives.kind().is_some() {
            self.store(result, value);
        }
        self.out.emit(Op::Leave);
        self.out.land(after);
        result
    }

    /// Calls a subroutine from within itself. Its parameters begin at `scope_start`.
    fn recurse(&mut self, subroutine: Subroutine, scope_start: usize, arguments: Vec<Value>) -> Value {
        let arguments: Vec<Value> = arguments.into_iter().map(|argument| self.out.pin(argument)).collect();
        let live = |rings| self.out.between(subroutine.floor, self.out.mark(), rings);
        let saved = Frame { numbers: live(false), rings: live(true) };
        self.spend(saved.numbers.len() + saved.rings.len());
        let frame = self.out.narrow(self.out.code.frames.len());
        if self.out.reachable {
            self.out.code.frames.push(saved);
        }
        self.out.emit(Op::Ring(RingOp::Save { frame }));
        for (index, argument) in arguments.into_iter().enumerate() {
            self.write(Target::Local(scope_start + index), argument);
        }
        self.out.emit(Op::Enter { to: subroutine.entry });
        self.out.emit(Op::Ring(RingOp::Restore { frame }));
        self.out.copy(subroutine.result)
    }
}
