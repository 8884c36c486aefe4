//! What `when` and `do` add to `create`.

use std::sync::Arc;

use super::formula::{Reader, Type};
use super::lists::overlap_message;
use crate::automata::{Automaton, Event, State};
use crate::commands::Call;
use crate::commands::arguments::brief;
use crate::extended::{Component, Edge, Expr, Fragment, FragmentKind, Role};
use crate::language::{Arg, Diagnostic, Form, Result};
use crate::workspace::Value;

/// The `when` and `do` at the end of a transition.
pub fn clauses(transition: &Arg) -> &[Arg] {
    let items = transition.list().map_or(&[][..], |list| &list.items);
    &items[items.iter().rposition(|item| item.phrase().is_none()).map_or(0, |last| last + 1)..]
}

/// The source, the event and the target of a transition.
pub fn triple<'a>(call: &Call, transition: &'a Arg) -> Result<&'a [Arg; 3]> {
    let form = "[from,event,to]";
    let items = call.list(transition, form)?;
    match (items.split_first_chunk(), items.iter().find(|item| item.phrase().is_some())) {
        (Some((triple, rest)), _) if rest.len() == clauses(transition).len() => Ok(triple),
        (_, Some(clause)) => {
            Err(Diagnostic::error("`when` and `do` come after the three parts of a transition")
                .at(clause.span)
                .remedy("write [from, event, to, when CONDITION, do VARIABLE := VALUE]"))
        }
        _ => call.tuple(transition, form),
    }
}

/// The automaton that has the states and the events of `skeleton`, and these transitions with their clauses.
pub fn automaton<'a>(
    call: &mut Call,
    skeleton: &Automaton,
    transitions: impl Iterator<Item = (State, Event, State, &'a Arg)>,
) -> Result<Value> {
    if skeleton.is_vocalized() || !skeleton.bounds().is_empty() {
        return Err(Diagnostic::error("an automaton with guards cannot have vocal outputs or time bounds")
            .remedy("unfold it with sync, and add them to the result with vocalize or edit"));
    }
    let name = call.targets().first().cloned().unwrap_or_default();
    let mut own = Component::plain(&name, Role::Plant, skeleton);
    own.locations.iter_mut().for_each(|location| location.edges.clear());
    let mut reader = Reader::new(call, Some(own));
    for (source, event, target, written) in transitions {
        let edge = reader.edge(event, target, clauses(written))?;
        reader.system.components[0].locations[source.index()].edges.push(edge);
    }
    let mut system = reader.system;
    for location in &mut system.components[0].locations {
        location.edges.sort_by_key(|edge| edge.event);
        location.edges.dedup();
    }
    // The event may yet be declared uncontrollable, so this is an error only where the automaton is used.
    if let Some(overlap) = system.overlap(|event| call.events().is_controllable(event), call.budget())? {
        let warning = overlap_message(&system, &overlap, call.events());
        call.warn(warning.with_severity(crate::language::Severity::Warning));
    }
    Ok(Value::Fragment(Arc::new(Fragment { kind: FragmentKind::Automaton, system })))
}

impl Reader<'_, '_> {
    fn edge(&mut self, event: Event, target: State, clauses: &[Arg]) -> Result<Edge> {
        let (mut guards, mut updates) = (Vec::new(), Vec::<(usize, Expr<_>)>::new());
        for clause in clauses.iter().filter_map(Arg::phrase) {
            let (Form::Do, [assigned, value]) = (&clause.form, &clause.parts[..]) else {
                guards.push(self.condition(&clause.parts[0])?);
                continue;
            };
            let variable = self.variable(assigned)?.ok_or_else(|| self.no_variable(assigned, None))?;
            if updates.iter().any(|update| update.0 == variable) {
                return Err(Diagnostic::error(format!("this transition assigns {} twice", brief(assigned)))
                    .at(assigned.span)
                    .remedy("all assignments read the state before the event, so join the two into one"));
            }
            let domain = self.system.variables[variable].domain.clone();
            let expression = self.of_type(value, &Type::of(&domain))?;
            let (possible, allowed) = (self.system.bounds(&expression), domain.bounds());
            if possible.1 < allowed.0 || possible.0 > allowed.1 {
                let message = format!(
                    "{} is never in {}, so this transition is always forbidden",
                    brief(value),
                    domain.text()
                );
                let remedy = format!("assign another value, or give {} a wider range", brief(assigned));
                self.call.warn(Diagnostic::warning(message).at(value.span).remedy(remedy));
            }
            updates.push((variable, expression));
        }
        let guard = match guards.len() {
            0 | 1 => guards.pop().unwrap_or(Expr::Truth(true)),
            _ => Expr::All(guards.into()),
        };
        Ok(Edge { event, guard, updates, target })
    }
}
