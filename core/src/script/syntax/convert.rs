//! From Rhai's tree to ours.

use std::cell::{Cell, OnceCell};
use std::collections::{BTreeSet, HashMap};

use rhai::{ASTFlags, ASTNode, FnCallExpr, Position, RangeCase, Stmt, SwitchCasesCollection, Token};

use super::advice::not_real_time;
use super::engine::{DEPTH, TOO_DEEP, engine};
use super::tokens::Tokens;
use super::tree::{Arm, Case, Expr, Function, Node, Operator, Script};
use crate::script::fault::{Error, Span};

type Converted<T = Node> = Result<T, Error>;

pub fn script(tree: &rhai::AST, tokens: &Tokens) -> Converted<Script> {
    let converter = Converter { tokens, cases: OnceCell::new(), saw_this: Cell::new(false) };
    let mut definitions: Vec<_> = tree.iter_fn_def().collect();
    definitions.sort_by_key(|definition| definition.body.start_position());

    // Rhai shows the bodies of functions only to a walk, as one run of statements.
    let mut bodies: Vec<(Vec<Node>, bool)> = definitions.iter().map(|_| (Vec::new(), false)).collect();
    let mut outcome = Ok(());
    tree.clone_functions_only().walk(&mut |path: &[ASTNode]| {
        if let [ASTNode::Stmt(statement)] = path {
            let after = definitions.partition_point(|other| other.body.start_position() <= statement.position());
            if let Some(owner) = after.checked_sub(1) {
                outcome = converter.statement(statement, 1).map(|node| bodies[owner].0.push(node));
                bodies[owner].1 |= converter.saw_this.take();
            }
        }
        outcome.is_ok()
    });
    outcome?;

    let functions = definitions.iter().zip(bodies).map(|(definition, (body, has_this))| Function {
        name: definition.name.to_string(),
        params: has_this
            .then(|| "this".into())
            .into_iter()
            .chain(definition.params.iter().map(ToString::to_string))
            .collect(),
        body: converter.node(definition.body.start_position(), Expr::Block(body)),
    });
    Ok(Script {
        functions: functions.collect(),
        statements: converter.statements(tree.statements(), 0)?,
        ..Script::default()
    })
}

struct Converter<'a> {
    tokens: &'a Tokens<'a>,
    /// Every literal of the text, by the hash under which Rhai files it as the case of a `switch`.
    cases: OnceCell<HashMap<u64, Case>>,
    saw_this: Cell<bool>,
}

/// One step along a chain such as `a.b(c)[d]`.
enum Link<'a> {
    Member(&'a rhai::Expr),
    Index(&'a rhai::Expr),
}

impl Converter<'_> {
    fn span(&self, position: Position) -> Span {
        self.tokens.span(self.tokens.find(position))
    }

    fn node(&self, position: Position, expr: Expr) -> Node {
        Node { span: self.span(position), expr }
    }

    fn deeper(&self, position: Position, depth: usize) -> Converted<usize> {
        if depth < DEPTH { Ok(depth + 1) } else { Err(self.span(position).error(TOO_DEEP)) }
    }

    fn unsupported<T>(&self, position: Position) -> Converted<T> {
        Err(self.span(position).error("this part of Rhai cannot run in real time"))
    }

    fn statements(&self, statements: &[Stmt], depth: usize) -> Converted<Vec<Node>> {
        statements
            .iter()
            .filter(|statement| !statement.is_noop())
            .map(|statement| self.statement(statement, depth))
            .collect()
    }

    fn block(&self, block: &rhai::StmtBlock, depth: usize) -> Converted<Box<Node>> {
        Ok(Box::new(self.node(block.position(), Expr::Block(self.statements(block.statements(), depth)?))))
    }

    fn statement(&self, statement: &Stmt, depth: usize) -> Converted {
        let mut position = statement.position();
        let depth = self.deeper(position, depth)?;
        let boxed = |expr: &rhai::Expr| self.expression(expr, depth).map(Box::new);
        let optional = |expr: &Option<Box<rhai::Expr>>| {
            expr.as_deref().map_or_else(|| Ok(Box::new(self.node(statement.position(), Expr::Nothing))), boxed)
        };
        let expr = match statement {
            Stmt::Noop(_) => Expr::Nothing,
            Stmt::Expr(expr) => return self.expression(expr, depth),
            Stmt::FnCall(call, _) => return self.call(call, position, depth),
            Stmt::Block(block) => return self.block(block, depth).map(|block| *block),
            Stmt::Var(parts, flags, _) => {
                position = parts.0.pos;
                Expr::Let {
                    name: parts.0.name.to_string(),
                    value: boxed(&parts.1)?,
                    constant: flags.contains(ASTFlags::CONSTANT),
                }
            }
            Stmt::Assignment(parts) => {
                position = parts.1.lhs.start_position();
                let operator = parts.0.get_op_assignment_info().and_then(|(.., symbol)| Operator::of(symbol));
                Expr::Assign { target: boxed(&parts.1.lhs)?, operator, value: boxed(&parts.1.rhs)? }
            }
            Stmt::If(flow, _) => Expr::If {
                test: boxed(&flow.expr)?,
                then: self.block(&flow.body, depth)?,
                otherwise: self.block(&flow.branch, depth)?,
            },
            Stmt::Switch(parts, _) => {
                Expr::Switch { subject: boxed(&parts.0)?, arms: self.arms(&parts.1, position, depth)? }
            }
            Stmt::While(flow, _) => {
                let endless = flow.expr.is_unit();
                let test = if endless { Box::new(self.node(position, Expr::Number(1.0))) } else { boxed(&flow.expr)? };
                Expr::While { test, body: self.block(&flow.body, depth)?, tests_first: true }
            }
            Stmt::Do(flow, flags, _) => {
                let mut test = boxed(&flow.expr)?;
                if flags.contains(ASTFlags::NEGATED) {
                    test = Box::new(Node { span: test.span, expr: Expr::Not(test) });
                }
                Expr::While { test, body: self.block(&flow.body, depth)?, tests_first: false }
            }
            Stmt::For(parts, _) => Expr::For {
                item: parts.0.name.to_string(),
                counter: parts.1.as_ref().map(|counter| counter.name.to_string()),
                over: boxed(&parts.2.expr)?,
                body: self.block(&parts.2.body, depth)?,
            },
            Stmt::BreakLoop(value, flags, _) if flags.contains(ASTFlags::BREAK) => Expr::Break(optional(value)?),
            Stmt::BreakLoop(..) => Expr::Continue,
            Stmt::Return(_, flags, _) if flags.contains(ASTFlags::BREAK) => Expr::Throw,
            Stmt::Return(value, ..) => Expr::Return(optional(value)?),
            _ => return self.unsupported(position),
        };
        Ok(self.node(position, expr))
    }

    fn expressions(&self, list: &[rhai::Expr], depth: usize) -> Converted<Vec<Node>> {
        list.iter().map(|expr| self.expression(expr, depth)).collect()
    }

    fn expression(&self, expr: &rhai::Expr, depth: usize) -> Converted {
        let position = expr.position();
        let depth = self.deeper(position, depth)?;
        let converted = match expr {
            rhai::Expr::Unit(_) => Expr::Nothing,
            rhai::Expr::BoolConstant(value, _) => Expr::Number(f64::from(*value)),
            rhai::Expr::IntegerConstant(value, _) => Expr::Number(*value as f64),
            rhai::Expr::FloatConstant(value, _) => Expr::Number(**value),
            rhai::Expr::CharConstant(character, _) => Expr::Text(character.to_string()),
            rhai::Expr::StringConstant(text, _) => Expr::Text(text.to_string()),
            rhai::Expr::Array(elements, _) => {
                Expr::Ring(self.expressions(elements, depth)?, self.tokens.elements(self.tokens.find(position)))
            }
            rhai::Expr::ThisPtr(_) => {
                self.saw_this.set(true);
                Expr::Name("this".into())
            }
            rhai::Expr::Variable(parts, ..) if parts.2.is_empty() || parts.2.to_string() == "global" => {
                match parts.1.strip_prefix('#').and_then(|number| number.parse().ok()) {
                    Some(number) => Expr::Number(number),
                    None => Expr::Name(parts.1.to_string()),
                }
            }
            rhai::Expr::Variable(..) => return Err(self.no_modules(position)),
            rhai::Expr::Stmt(block) => return self.block(block, depth).map(|block| *block),
            rhai::Expr::FnCall(call, _) => return self.call(call, position, depth),
            rhai::Expr::Dot(..) | rhai::Expr::Index(..) => return self.chain(expr, depth),
            rhai::Expr::And(parts, _) => Expr::Logic { any: false, parts: self.expressions(parts, depth)? },
            rhai::Expr::Or(parts, _) => Expr::Logic { any: true, parts: self.expressions(parts, depth)? },
            _ => return self.unsupported(position),
        };
        Ok(self.node(position, converted))
    }

    fn no_modules(&self, position: Position) -> Error {
        self.span(position).error(not_real_time("modules", "write the name without `::`"))
    }

    fn call(&self, call: &FnCallExpr, position: Position, depth: usize) -> Converted {
        let name = call.name.as_str();
        if call.is_qualified() {
            return Err(self.no_modules(position));
        } else if matches!(name, "Fn" | "eval" | "curry" | "call") {
            return Err(self.span(position).error(not_real_time(&format!("`{name}`"), "call a function by its name")));
        } else if name.starts_with('#') {
            return Err(self.span(position).error("missing an operator, such as `*`, after this number"));
        }
        let only = || self.expression(&call.args[0], depth).map(Box::new);
        let pair = || Ok(Box::new([self.expression(&call.args[0], depth)?, self.expression(&call.args[1], depth)?]));
        let expr = match (name, call.args.len(), Operator::of(name)) {
            ("+", 1, _) => return only().map(|node| *node),
            ("-", 1, _) => Expr::Negate(only()?),
            ("!", 1, _) => Expr::Not(only()?),
            (".." | "..=", 2, _) => Expr::Range { ends: pair()?, inclusive: name == "..=" },
            (_, 2, Some(operator)) => Expr::Binary(operator, pair()?),
            _ => Expr::Call { name: name.into(), arguments: self.expressions(&call.args, depth)?, is_method: false },
        };
        Ok(self.node(position, expr))
    }

    /// Rhai nests a chain to the right, with each link's operand on the left of the next. Ours nests to the left.
    fn chain(&self, chain: &rhai::Expr, depth: usize) -> Converted {
        let mut operands = Vec::new();
        let mut links: Vec<fn(&rhai::Expr) -> Link> = Vec::new();
        let mut rest = chain;
        while let rhai::Expr::Dot(parts, flags, _) | rhai::Expr::Index(parts, flags, _) = rest {
            let is_index = matches!(rest, rhai::Expr::Index(..));
            links.push(if is_index { |operand| Link::Index(operand) } else { |operand| Link::Member(operand) });
            operands.push(&parts.lhs);
            rest = &parts.rhs;
            if is_index && flags.contains(ASTFlags::BREAK) {
                break;
            }
        }
        operands.push(rest);

        let depth = self.deeper(chain.position(), depth + links.len() - 1)?;
        let mut node = self.expression(operands[0], depth)?;
        for (link, operand) in links.iter().zip(&operands[1..]) {
            let expr = match link(operand) {
                Link::Index(index) => Expr::Index(Box::new([node, self.expression(index, depth)?])),
                Link::Member(rhai::Expr::Property(parts, _)) => Expr::Field(Box::new(node), parts.2.to_string()),
                Link::Member(rhai::Expr::MethodCall(call, _)) => {
                    let mut arguments = self.expressions(&call.args, depth)?;
                    arguments.insert(0, node);
                    Expr::Call { name: call.name.to_string(), arguments, is_method: true }
                }
                Link::Member(other) => return self.unsupported(other.position()),
            };
            node = self.node(operand.start_position(), expr);
        }
        Ok(node)
    }

    fn arms(&self, switch: &SwitchCasesCollection, position: Position, depth: usize) -> Converted<Vec<Arm>> {
        let mut cases = vec![Vec::new(); switch.expressions.len()];
        for range in &switch.ranges {
            let (from, to) = match range {
                RangeCase::ExclusiveInt(range, _) => (range.start, range.end),
                RangeCase::InclusiveInt(range, _) => (*range.start(), *range.end()),
            };
            cases[range.index()].push(Case::Range {
                from: from as f64,
                to: to as f64,
                inclusive: range.is_inclusive(),
            });
        }
        let literals = self.cases.get_or_init(|| hashed_literals(self.tokens));
        let mut hashed: Vec<_> = switch.cases.iter().map(|(hash, arms)| (literals.get(hash), arms)).collect();
        // The order of a hash map must not reach the program, where it would change the count of steps.
        hashed.sort_by_cached_key(|(case, _)| case.map(|case| format!("{case:?}")));
        for (case, arms) in hashed {
            for &arm in &arms.blocks {
                match case {
                    Some(case) => cases[arm].push(case.clone()),
                    // A range is hashed too.
                    None if switch.ranges.iter().any(|range| range.index() == arm) => {}
                    None => {
                        return Err(self
                            .span(position)
                            .error("a case must be a number, a text or a range with numbers in it"));
                    }
                }
            }
        }
        let arms = switch.expressions.iter().zip(cases).enumerate().map(|(index, (arm, cases))| {
            let cases = (switch.def_case != Some(index)).then_some(cases);
            Ok(Arm { cases, guard: self.expression(&arm.lhs, depth)?, body: self.expression(&arm.rhs, depth)? })
        });
        arms.collect()
    }
}

/// Rhai's tree keeps only the hash of a case. Parsing one `switch` over all the literals of the text shows which is which.
fn hashed_literals(tokens: &Tokens) -> HashMap<u64, Case> {
    let mut spellings = BTreeSet::new();
    for lexeme in &tokens.list {
        match &lexeme.token {
            Token::IntegerConstant(value) => spellings.extend([value.to_string(), value.wrapping_neg().to_string()]),
            Token::FloatConstant(value) => spellings.extend(
                [*value.0, -*value.0].iter().filter(|value| value.is_finite()).map(|value| format!("{value:e}")),
            ),
            Token::StringConstant(text) => spellings.extend([format!("\"{}\"", escaped(text))]),
            Token::CharConstant(character) => spellings.extend([format!("'{}'", escaped(&character.to_string()))]),
            Token::True | Token::False => spellings.extend([lexeme.token.to_string()]),
            _ => {}
        }
    }
    let arms: String = spellings.iter().flat_map(|literal| [literal, "=>", literal, ",\n"]).collect();
    let Ok(tree) = engine().compile(format!("switch 0 {{ {arms} }}")) else { return HashMap::new() };
    let [Stmt::Switch(parts, _)] = tree.statements() else { return HashMap::new() };
    let converter = Converter { tokens, cases: OnceCell::new(), saw_this: Cell::new(false) };
    let literal = |arm: usize| {
        let rhai::Expr::Stmt(block) = &parts.1.expressions[arm].rhs else { return None };
        match converter.statement(block.statements().first()?, 0).ok()?.expr {
            Expr::Number(value) => Some(Case::Number(value)),
            Expr::Text(text) => Some(Case::Text(text)),
            _ => None,
        }
    };
    parts.1.cases.iter().filter_map(|(hash, arms)| Some((*hash, literal(*arms.blocks.first()?)?))).collect()
}

fn escaped(text: &str) -> String {
    text.chars().map(|character| format!("\\U{:08x}", u32::from(character))).collect()
}
