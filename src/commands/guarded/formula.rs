//! Reading a formula as an expression, with its types checked. It keeps the form in which it was written.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::commands::Call;
use crate::commands::arguments::brief;
use crate::extended::{Arithmetic, Atom, Comparison, Component, Domain, Expr, Guard, System};
use crate::language::{Arg, Diagnostic, Form, Invocation, Node, Operator, Result};

/// How many operators may stand above one another. Every pass over an expression recurses that deep.
const MAX_HEIGHT: usize = 190;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Condition,
    Number,
    /// One of these words.
    Literal(Vec<String>),
}

impl Type {
    pub fn of(domain: &Domain) -> Type {
        match domain {
            Domain::Truth => Type::Condition,
            Domain::Range(..) => Type::Number,
            Domain::Literals(literals) => Type::Literal(literals.clone()),
        }
    }

    pub fn text(&self) -> String {
        match self {
            Type::Condition => "a condition".to_owned(),
            Type::Number => "a number".to_owned(),
            Type::Literal(literals) => format!("one of {}", Domain::Literals(literals.clone()).text()),
        }
    }
}

type Typed = (Expr<Atom>, Type);

/// Reads the formulas of one statement, and gathers what they mention in a system.
pub(super) struct Reader<'r, 'c> {
    pub call: &'r mut Call<'c>,
    pub system: System,
    /// Whether the first component is the automaton that is being created.
    pub is_creating: bool,
    /// The position of each variable and of each automaton, by the name under which it was mentioned.
    pub variables: FxHashMap<String, usize>,
    pub automata: FxHashMap<String, usize>,
    height: usize,
}

fn comparison(operator: Operator) -> Option<Comparison> {
    Some(match operator {
        Operator::Equal => Comparison::Equal,
        Operator::Unequal => Comparison::Unequal,
        Operator::Less => Comparison::Less,
        Operator::AtMost => Comparison::AtMost,
        Operator::Greater => Comparison::Greater,
        Operator::AtLeast => Comparison::AtLeast,
        _ => return None,
    })
}

fn arithmetic(operator: Operator) -> Arithmetic {
    match operator {
        Operator::Add => Arithmetic::Add,
        Operator::Subtract => Arithmetic::Subtract,
        Operator::Multiply => Arithmetic::Multiply,
        Operator::Divide => Arithmetic::Divide,
        _ => Arithmetic::Remainder,
    }
}

/// A tree of low height, however many the numbers are.
fn sum(numbers: &[Expr<Atom>]) -> Expr<Atom> {
    match numbers {
        [] => Expr::Number(0),
        [only] => only.clone(),
        _ => {
            let (left, right) = numbers.split_at(numbers.len().div_ceil(2));
            Expr::Compute(Arithmetic::Add, Arc::new([sum(left), sum(right)]))
        }
    }
}

impl<'r, 'c> Reader<'r, 'c> {
    pub fn new(call: &'r mut Call<'c>, own: Option<Component>) -> Self {
        let is_creating = own.is_some();
        let system = System { components: own.into_iter().collect(), ..System::default() };
        Reader {
            call,
            system,
            is_creating,
            variables: FxHashMap::default(),
            automata: FxHashMap::default(),
            height: 0,
        }
    }

    pub fn condition(&mut self, arg: &Arg) -> Result<Guard> {
        self.of_type(arg, &Type::Condition)
    }

    pub fn of_type(&mut self, arg: &Arg, wanted: &Type) -> Result<Expr<Atom>> {
        let (expression, found) = self.typed(arg, Some(wanted))?;
        if found == *wanted {
            return Ok(expression);
        }
        let text = brief(arg);
        let error =
            Diagnostic::error(format!("{text} is {}, but {} is needed here", found.text(), wanted.text()));
        Err(match (found, wanted) {
            (Type::Number, Type::Condition) => error.remedy(format!("compare it, as in: {text} > 0")),
            (Type::Literal(literals), Type::Condition) => {
                error.remedy(format!("compare it, as in: {text} = {}", literals[0]))
            }
            (Type::Condition, Type::Number) => {
                error.remedy(format!("count({text}) is 1 where it holds, and else 0"))
            }
            _ => error.remedy("a number, a condition and a word of a list cannot stand for one another"),
        }
        .at(arg.span))
    }

    fn all_of_type(&mut self, args: &[Arg], wanted: &Type) -> Result<Vec<Expr<Atom>>> {
        args.iter().map(|arg| self.of_type(arg, wanted)).collect()
    }

    /// `hint` tells which list a bare word may belong to.
    fn typed(&mut self, arg: &Arg, hint: Option<&Type>) -> Result<Typed> {
        let levels = match &arg.node {
            Node::Phrase(phrase) => match &phrase.form {
                Form::Chain(operators) if !matches!(operators[0], Operator::And | Operator::Or) => {
                    operators.len()
                }
                form => usize::from(*form != Form::Bracketed),
            },
            Node::Call(call) if call.name.eq_ignore_ascii_case("sum") => {
                call.args.len().max(1).ilog2() as usize + 1
            }
            _ => 1,
        };
        if self.height + levels > MAX_HEIGHT {
            return Err(Diagnostic::error(format!(
                "this formula has more than {MAX_HEIGHT} operators above one another"
            ))
            .at(arg.span)
            .remedy("sum(...), count(...), all(...) and any(...) take any number of operands"));
        }
        self.height += levels;
        let typed = match &arg.node {
            Node::Phrase(phrase) => self.phrase(&phrase.form, &phrase.parts, hint),
            Node::Call(call) => self.function(call, hint),
            _ => self.leaf(arg, hint),
        };
        self.height -= levels;
        let (expression, found) = typed.map_err(|error| error.or_at(arg.span))?;
        if matches!(expression, Expr::Compute(..)) {
            let (least, greatest) = self.system.bounds(&expression);
            if least == i64::MIN || greatest == i64::MAX {
                return Err(Diagnostic::error("this can come to a number that is too large")
                    .at(arg.span)
                    .remedy("give its variables smaller ranges"));
            }
        }
        Ok((expression, found))
    }

    fn phrase(&mut self, form: &Form, parts: &[Arg], hint: Option<&Type>) -> Result<Typed> {
        let operators = match form {
            Form::Chain(operators) => operators,
            Form::Bracketed => return self.typed(&parts[0], hint),
            Form::Not => return Ok((Expr::Not(Arc::new(self.condition(&parts[0])?)), Type::Condition)),
            Form::Minus => {
                let negative = match self.of_type(&parts[0], &Type::Number)? {
                    Expr::Number(number) => Expr::Number(number.saturating_neg()),
                    operand => Expr::Compute(Arithmetic::Subtract, Arc::new([Expr::Number(0), operand])),
                };
                return Ok((negative, Type::Number));
            }
            _ => return Err(Diagnostic::error("this cannot stand within a formula")),
        };
        let condition = match (operators[0], comparison(operators[0])) {
            (_, Some(how)) => {
                let sides = match how {
                    Comparison::Equal | Comparison::Unequal => self.alike(&parts[0], &parts[1], None)?.0,
                    _ => [self.of_type(&parts[0], &Type::Number)?, self.of_type(&parts[1], &Type::Number)?],
                };
                Expr::Compare(how, Arc::new(sides))
            }
            (Operator::And, _) => Expr::All(self.all_of_type(parts, &Type::Condition)?.into()),
            (Operator::Or, _) => Expr::Any(self.all_of_type(parts, &Type::Condition)?.into()),
            (Operator::Implies, _) => {
                let implied =
                    |conclusion, premise| Expr::If(Arc::new([premise, conclusion, Expr::Truth(true)]));
                let conditions = self.all_of_type(parts, &Type::Condition)?;
                conditions.into_iter().rev().reduce(implied).expect("a chain has parts")
            }
            _ => return Ok((self.computed(operators, parts)?, Type::Number)),
        };
        Ok((condition, Type::Condition))
    }

    fn computed(&mut self, operators: &[Operator], parts: &[Arg]) -> Result<Expr<Atom>> {
        let mut result = self.of_type(&parts[0], &Type::Number)?;
        for (&operator, part) in operators.iter().zip(&parts[1..]) {
            let operand = self.of_type(part, &Type::Number)?;
            let is_zero = Expr::compare(Comparison::Equal, operand.clone(), Expr::Number(0));
            if matches!(operator, Operator::Divide | Operator::Remainder)
                && self.system.is_satisfiable(&is_zero, self.call.budget())?
            {
                let text = brief(part);
                return Err(Diagnostic::error(format!("this divides by {text}, which can be 0"))
                    .at(part.span)
                    .remedy(format!("divide by what cannot be, such as if({text} = 0, 1, {text})")));
            }
            result = Expr::Compute(arithmetic(operator), Arc::new([result, operand]));
            // A later operator could bring a saturated bound back into range.
            if matches!(self.system.bounds(&result), (i64::MIN, _) | (_, i64::MAX)) {
                break;
            }
        }
        Ok(result)
    }

    /// Two values of one type. Where one is a word of a list, the other tells which list.
    fn alike(&mut self, left: &Arg, right: &Arg, hint: Option<&Type>) -> Result<([Expr<Atom>; 2], Type)> {
        if hint.is_none() && left.text().is_some() && !self.is_value(left) && self.is_value(right) {
            let (second, found) = self.typed(right, None)?;
            return Ok(([self.of_type(left, &found)?, second], found));
        }
        let (first, found) = self.typed(left, hint)?;
        Ok(([first, self.of_type(right, &found)?], found))
    }

    fn function(
        &mut self,
        Invocation { name, name_span, args, .. }: &Invocation,
        hint: Option<&Type>,
    ) -> Result<Typed> {
        Ok(match (&*name.to_lowercase(), &args[..]) {
            ("all", _) => (Expr::All(self.all_of_type(args, &Type::Condition)?.into()), Type::Condition),
            ("any", _) => (Expr::Any(self.all_of_type(args, &Type::Condition)?.into()), Type::Condition),
            ("count", _) => (Expr::Count(self.all_of_type(args, &Type::Condition)?.into()), Type::Number),
            ("sum", _) => (sum(&self.all_of_type(args, &Type::Number)?), Type::Number),
            ("if", [condition, then, otherwise]) => {
                let condition = self.condition(condition)?;
                let ([then, otherwise], found) = self.alike(then, otherwise, hint)?;
                (Expr::If(Arc::new([condition, then, otherwise])), found)
            }
            ("if", _) => {
                return Err(Diagnostic::error("if takes a condition and two values")
                    .remedy("write if(CONDITION, A, B)"));
            }
            _ => {
                return Err(Diagnostic::error(format!("a formula has no function {name}"))
                    .at(*name_span)
                    .remedy("its functions are all, any, count, sum and if"));
            }
        })
    }

    fn leaf(&mut self, arg: &Arg, hint: Option<&Type>) -> Result<Typed> {
        if let Some(truth) = [false, true].into_iter().find(|truth| arg.is_word(&truth.to_string())) {
            return Ok((Expr::Truth(truth), Type::Condition));
        }
        if let Node::Word(word) = &arg.node
            && (arg.digits().is_some() || word.starts_with('-'))
        {
            let number = word.parse().map_err(|_| Diagnostic::error("this number is too large"))?;
            return Ok((Expr::Number(number), Type::Number));
        }
        if let Some(wanted @ Type::Literal(literals)) = hint
            && let Some(position) = literals.iter().position(|literal| Some(&**literal) == arg.text())
        {
            return Ok((Expr::Number(position as i64), wanted.clone()));
        }
        let atom = self.mention(arg, hint)?;
        let found = match atom {
            Atom::Variable(variable) => Type::of(&self.system.variables[variable].domain),
            Atom::At(..) => Type::Condition,
        };
        Ok((Expr::Atom(atom), found))
    }
}
