//! Everything that can be read by name and assigned to: locals, the host's variables, `mem` and `world`.

use super::scope::{Key, Target, Variable};
use super::state::{Compiler, ERRORS};
use super::value::{At, Kind, Type, Value};
use super::{foreign, per_sample};
use crate::problem::nearest;
use crate::script::builtin::{Action, Form};
use crate::script::op::Op;
use crate::script::program::Kept;
use crate::script::resolver::WORLD;
use crate::script::syntax::{Expr, Node};

const MEM: &str = "mem";
const ONLY_NUMBERS: &str = "`world` holds only numbers: keep a ring in `mem`, or share a constant one in the prelude";

impl<'a> Compiler<'a> {
    pub(super) fn key(&self, declaration: &str) -> Key {
        (self.instance().path, declaration.as_ptr().addr())
    }

    pub(super) fn declare(&mut self, name: &'a str, value: Value, constant: bool) {
        let value = if self.is_assigned(name) { value } else { self.out.pin(value) };
        self.declare_shared(name, value, constant);
    }

    fn is_assigned(&self, name: &str) -> bool {
        self.hints.variables.contains_key(&self.key(name))
    }

    /// Declares a variable that, unless it is assigned to, shares the register of its value.
    pub(super) fn declare_shared(&mut self, name: &'a str, mut value: Value, constant: bool) {
        let key = self.key(name);
        let hint = self.hints.variables.get(&key).copied();
        if let Some(hint) = hint {
            // If the two do not go together, the assignment is the one to report it.
            let ty = Some(value.ty.join(hint)).filter(|&ty| ty != Type::Mixed).unwrap_or(value.ty);
            let place = Value { changes: true, flow: self.names.variable(), ..self.out.temporary(ty) };
            self.store(place, value);
            value = place;
        }
        self.out.settle();
        self.scope.push(Variable { name, key, value, constant, mutable: hint.is_some(), alias: None, asleep: false });
    }

    pub(super) fn declare_alias(&mut self, name: &'a str, target: Target<'a>) {
        let (key, value) = (self.key(name), Value::UNKNOWN);
        self.scope.push(Variable {
            name,
            key,
            value,
            constant: false,
            mutable: false,
            alias: Some(target),
            asleep: false,
        });
    }

    pub(super) fn store(&mut self, place: Value, value: Value) {
        self.names.feed(place.flow, value.flow);
        self.out.store(place, value);
    }

    /// The variables in sight, innermost first: a function sees its own, and the constants outside every block.
    fn visible(&self) -> impl Iterator<Item = usize> {
        let instance = self.instance();
        let outer = if self.out.here.in_prelude { self.prelude_end } else { self.top_level_end };
        let constants = (0..outer.min(instance.scope_start)).filter(|&index| self.scope[index].constant);
        constants.chain(instance.scope_start..self.scope.len()).rev()
    }

    fn local(&mut self, name: &str) -> Option<usize> {
        let found = self.visible().find(|&index| self.scope[index].name == name);
        self.spend((self.scope.len() - found.unwrap_or(0)) / 64);
        found
    }

    /// The variable that a node names, if it names one.
    pub(super) fn target(&mut self, node: &'a Node) -> Option<Target<'a>> {
        let table = self.job.table;
        match &node.expr {
            Expr::Name(name) => match self.local(name) {
                Some(index) => Some(self.scope[index].alias.unwrap_or(Target::Local(index))),
                None => table.variable(name).map(Target::Host),
            },
            Expr::Field(owner, field) => match &owner.expr {
                Expr::Name(root) if self.local(root).is_some() => None,
                Expr::Name(root) if root == MEM => Some(Target::Kept(field)),
                Expr::Name(root) if root == WORLD => Some(match self.resolve(WORLD, field) {
                    Ok(slot) => Target::Shared(field, self.out.narrow(slot as usize)),
                    Err(message) => self.broken(node, message),
                }),
                Expr::Name(root) => {
                    let name = format!("{root}.{field}");
                    if let Some(row) = table.variable(&name) {
                        return Some(Target::Host(row));
                    } else if table.variable(root).is_some() {
                        return None;
                    }
                    self.spend(table.rows().len() / 8);
                    let fields: Vec<_> = table.fields(root).collect();
                    let message = format!("there is no `{name}`: {}", choices(&name, &fields));
                    (!fields.is_empty()).then(|| self.broken(node, message))
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn broken(&mut self, node: &Node, message: String) -> Target<'a> {
        self.error_at(node.span, message);
        Target::Broken
    }

    pub(super) fn unknown_variable(&mut self, name: &str) -> Value {
        if self.errors.len() == ERRORS || !self.spend(self.scope.len() + 100) {
            return Value::UNKNOWN;
        }
        let table = self.job.table;
        let host = table.rows().iter().filter(|row| row.is_variable()).flat_map(|row| row.doc.names());
        let known: Vec<&str> = self.visible().map(|index| self.scope[index].name).collect();
        let known = known.into_iter().chain(host.map(|name| -> &'a str { name }));
        let message = if name == MEM || name == WORLD {
            format!("`{name}` needs a name after it, as in `{name}.count`")
        } else if let Some(field) = table.fields(name).next() {
            format!("`{name}` needs a name after it, as in `{field}`")
        } else if !self.out.here.in_prelude && self.scope.iter().any(|variable| variable.name == name) {
            format!("a function cannot see `{name}`: pass it as an argument, or make it a `const`")
        } else if let Some(row) = table.named(name).find(|row| row.doc.form == Form::Function) {
            format!("`{name}` is a function: write `{}`", row.doc.signature())
        } else if let Some(advice) = foreign::advice(name, table).or_else(|| per_sample::advice(name)) {
            advice
        } else if let Some(meant) = nearest(name, known.chain([MEM, WORLD])).filter(|_| name.len() > 1) {
            format!("there is no variable `{name}`: did you mean `{meant}`?")
        } else {
            format!("there is no variable `{name}`: declare it with `let`, or put it in quotes if it is a name")
        };
        self.error(message)
    }

    /// The slot of a `mem` and what it holds. Only a ring has a register.
    fn kept(&mut self, name: &'a str) -> (usize, Value) {
        if let Some(&known) = self.kept.get(name) {
            return known;
        }
        self.spend(8);
        let ty = self.hints.kept.get(name).copied().unwrap_or(Type::One(Kind::Open));
        let mut value = Value { changes: true, flow: self.names.variable(), ..Value::new(ty, At::Register(0)) };
        let mut slot = self.out.code.kept_numbers();
        if ty.is_ring() {
            let register = self.out.new_register(true);
            (slot, value.at) = (self.out.code.kept_rings.len(), At::Register(register));
            self.out.code.kept_rings.push(register);
        }
        let is_text = ty.kind() == Some(Kind::Text);
        self.out.code.kept.push(Kept { name: name.into(), is_ring: ty.is_ring(), is_text, slot });
        *self.kept.entry(name).or_insert((slot, value))
    }

    pub(super) fn note_read_as_ring(&mut self, value: Value) {
        if value.ty == Type::One(Kind::Open) {
            self.read_as_rings.insert(value.flow);
        }
    }

    /// A `mem` that this code never sets, and reads as a ring, may hold one that earlier code left there.
    pub(super) fn widen_inherited_rings(&mut self) {
        if self.hints.grew || !self.errors.is_empty() {
            return;
        }
        for (name, _) in self.kept.iter().filter(|(_, (_, value))| self.read_as_rings.contains(&value.flow)) {
            self.hints.kept.entry((*name).into()).or_insert_with(|| {
                self.hints.grew = true;
                Type::Ring(Kind::Open)
            });
        }
    }

    pub(super) fn read(&mut self, target: Target<'a>) -> Value {
        self.note_access(target, false);
        match target {
            Target::Local(index) => {
                let variable = &self.scope[index];
                self.woken.extend(variable.asleep.then_some(variable.key));
                self.out.settle();
                variable.value
            }
            Target::Kept(name) => match self.kept(name) {
                (_, value) if value.ty.is_ring() => value,
                (slot, value) => {
                    let slot = self.out.narrow(slot);
                    Value {
                        flow: value.flow,
                        ..self.out.produce("", value.ty, [], |out, []| Op::LoadMemory { out, slot })
                    }
                }
            },
            Target::Shared(_, slot) => self.out.produce("", Type::NUMBER, [], |out, []| Op::LoadShared { out, slot }),
            Target::Host(row) => self.invoke(row, Vec::new(), None),
            Target::Broken => Value::UNKNOWN,
        }
    }

    /// Whether the ring in a variable may be changed.
    pub(super) fn is_editable(&self, target: Target) -> bool {
        match target {
            Target::Local(index) => !self.scope[index].constant,
            other => matches!(other, Target::Kept(_)),
        }
    }

    /// Notes that a variable must be able to hold `ty`, and gives its place if it can on this walk.
    pub(super) fn widen(&mut self, target: Target<'a>, ty: Type) -> Option<Value> {
        self.note_access(target, true);
        let (name, place, is_ready) = match target {
            Target::Local(index) if self.scope[index].constant => {
                self.error(format!("`{}` is a constant: copy it with `let` to change it", self.scope[index].name));
                return None;
            }
            Target::Local(index) => (self.scope[index].name, self.scope[index].value, self.scope[index].mutable),
            Target::Kept(_)
                if matches!(ty.kind(), Some(Kind::Handle(_) | Kind::Row | Kind::Pattern | Kind::PatternRow)) =>
            {
                self.error(format!("`mem` keeps numbers, texts and rings of them, not {ty}"));
                return None;
            }
            Target::Kept(name) => (name, self.kept(name).1, true),
            Target::Shared(..) => {
                self.error(ONLY_NUMBERS);
                return None;
            }
            Target::Host(row) => {
                self.error(format!("`{}` cannot be changed as a ring: copy it with `let` first", row.doc.name));
                return None;
            }
            Target::Broken => return None,
        };
        let needed = place.ty.join(ty);
        if needed == Type::Mixed {
            self.error(format!("`{name}` holds {}, so it cannot be given {ty}", place.ty));
            return None;
        } else if is_ready && needed == place.ty {
            return Some(place);
        }
        let hint = match target {
            Target::Local(index) => self.hints.variables.entry(self.scope[index].key).or_insert(needed),
            _ => self.hints.kept.entry(name.into()).or_insert(needed),
        };
        *hint = Some(hint.join(needed)).filter(|&ty| ty != Type::Mixed).unwrap_or(needed);
        self.hints.grew = true;
        None
    }

    pub(super) fn write(&mut self, target: Target<'a>, value: Value) {
        // Only a local can hold a pattern. All else takes its value now.
        let value = if matches!(target, Target::Local(_)) { value } else { self.now(value, self.out.here) };
        self.note_access(target, true);
        match target {
            Target::Host(row) if row.doc.form != (Form::Variable { writable: true }) => {
                let name = row.doc.name;
                self.error(format!("`{name}` can only be read: for a variable of your own, use `let`"));
            }
            Target::Host(row) => {
                let value = self.number(value, self.out.here);
                match row.action {
                    Action::Slot(slot) => {
                        let a = self.out.register(value);
                        self.out.emit_for(row.doc.name, Op::Store { var: slot as u16, a });
                        self.note_use(row, &[value]);
                    }
                    Action::Host { set: Some(set), .. } => self.call_setter(row, set, value),
                    _ => {}
                }
            }
            Target::Shared(..) if self.out.ring_of(value).is_some_and(|ring| ring.values.len() != 1) => {
                _ = self.error(ONLY_NUMBERS)
            }
            Target::Shared(_, slot) => {
                let value = self.number(value, self.out.here);
                let a = self.out.register(value);
                self.out.emit_for(WORLD, Op::StoreShared { slot, a });
            }
            _ => match (self.widen(target, value.ty), target) {
                (Some(place), Target::Kept(name)) if !place.ty.is_ring() => {
                    self.names.feed(place.flow, value.flow);
                    let slot = self.kept(name).0;
                    let (slot, a) = (self.out.narrow(slot), self.out.register(value));
                    self.out.emit_for(MEM, Op::StoreMemory { slot, a });
                }
                (Some(place), _) => self.store(place, value),
                (None, _) => {}
            },
        }
    }
}

/// "did you mean `a`?", or failing that a list of all there are.
pub fn choices(typo: &str, known: &[&str]) -> String {
    match nearest(typo, known.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("there are `{}`", known.join("`, `")),
    }
}
