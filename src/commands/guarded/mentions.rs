//! Finding the variables and the states that a formula names.
//!
//! They are objects of the workspace, or else parts of an imported network. A guard of `create` may also name an
//! automaton that does not exist yet, so that two can watch each other.

use super::formula::{Reader, Type};
use crate::automata::{Alphabet, State};
use crate::commands::arguments::brief;
use crate::extended::{Atom, Component, Expr, FragmentKind, Location, Role, System, Variable};
use crate::language::{Arg, Diagnostic, Node, Result};
use crate::view::words;
use crate::workspace::{Object, Space, Value};

fn word(name: &str, like: &Arg) -> Arg {
    Arg { node: Node::Word(name.to_owned()), span: like.span }
}

fn location_names(component: &Component) -> Vec<String> {
    component.locations.iter().map(|location| location.name.clone()).collect()
}

/// The names of an automaton's states, if they have any, and their number.
fn states_of(value: &Value) -> Option<(Vec<String>, usize)> {
    match value {
        Value::Automaton(automaton) => {
            Some((automaton.state_names().unwrap_or_default().to_vec(), automaton.state_count()))
        }
        Value::Fragment(fragment) if fragment.kind == FragmentKind::Automaton => {
            let own = &fragment.system.components[0];
            Some((location_names(own), own.locations.len()))
        }
        _ => None,
    }
}

fn check_state(automaton: &str, (names, count): &(Vec<String>, usize), state: &str) -> Result<()> {
    if names.iter().any(|name| name == state) || state.parse().is_ok_and(|number: usize| number < *count) {
        return Ok(());
    }
    let states = match count {
        0 => "it has no states".to_owned(),
        _ if names.is_empty() => format!("its states are 0 to {}", count - 1),
        _ => format!("its states are {}", words::and_list(names.iter().map(|name| words::spelled(name)))),
    };
    let error = Diagnostic::error(format!("{automaton} has no state {}", words::spelled(state)));
    Err(error.suggest(state, names.iter().map(String::as_str)).remedy(states))
}

impl Reader<'_, '_> {
    /// The latest network for which `pick` finds something, which then counts as read.
    fn in_network<T>(&mut self, arg: &Arg, pick: impl Fn(&Value) -> Option<T>) -> Result<Option<T>> {
        let found = self.call.store().objects().filter_map(|object| Some((object, pick(&object.value)?)));
        let Some((Object { name, .. }, found)) = found.max_by_key(|(object, _)| object.step) else {
            return Ok(None);
        };
        self.call.object(Space::Objects, &word(&name.clone(), arg))?;
        Ok(Some(found))
    }

    /// Whether the argument has a type by itself, which a word of a list has not.
    pub fn is_value(&mut self, arg: &Arg) -> bool {
        let is_constant = arg.digits().is_some() || arg.is_word("true") || arg.is_word("false");
        is_constant
            || arg
                .text()
                .is_none_or(|name| name.starts_with('-') || matches!(self.variable(arg), Ok(Some(_))))
    }

    /// The position of the variable that the argument names, if it names one.
    pub fn variable(&mut self, arg: &Arg) -> Result<Option<usize>> {
        let Some(name) = arg.dotted() else { return Ok(None) };
        if let Some(&position) = self.variables.get(&*name) {
            return Ok(Some(position));
        }
        let named = |system: &System| system.variables.iter().find(|variable| variable.name == name).cloned();
        let variable: Option<Variable> = if self.call.store().get(Space::Variables, &name).is_some() {
            let Object { name, value, .. } = self.call.object(Space::Variables, &word(&name, arg))?;
            // `y = x` makes another variable of the same kind.
            value.system().map(|system| Variable { name, ..system.variables[0].clone() })
        } else if arg.text().is_none() && self.is_automaton(arg) {
            None
        } else {
            self.in_network(
                arg,
                |value| if let Value::System(system) = value { named(system) } else { None },
            )?
        };
        let Some(variable) = variable else { return Ok(None) };
        let known = self.system.variables.iter().position(|own| own.name == variable.name);
        let position = known.unwrap_or_else(|| {
            self.system.variables.push(variable);
            self.system.variables.len() - 1
        });
        self.variables.insert(name.into_owned(), position);
        Ok(Some(position))
    }

    /// Whether the argument is `M.state` for an automaton `M` of the workspace.
    fn is_automaton(&self, arg: &Arg) -> bool {
        let Node::Member(parts) = &arg.node else { return false };
        let object = parts[0].text().and_then(|name| self.call.store().get(Space::Objects, name));
        parts.len() == 2 && object.is_some_and(|object| object.value.kind() == "automaton")
    }

    /// A variable, or `M.state`.
    pub fn mention(&mut self, arg: &Arg, hint: Option<&Type>) -> Result<Atom> {
        if let Some(variable) = self.variable(arg)? {
            return Ok(Atom::Variable(variable));
        }
        match (&arg.node, arg.dotted()) {
            (Node::Member(parts), Some(whole)) => {
                let state = parts[parts.len() - 1].text().expect("each part of a dotted name is text");
                self.state(&whole[..whole.len() - state.len() - 1], state, arg)
            }
            (Node::Member(_), None) => {
                Err(Diagnostic::error(format!("{} is not a whole number", brief(arg)))
                    .remedy("count in a smaller unit, so that every value is whole"))
            }
            _ => Err(self.no_variable(arg, hint)),
        }
    }

    pub fn no_variable(&self, arg: &Arg, hint: Option<&Type>) -> Diagnostic {
        // `{n}` is left as a list of one where no `let` has given n a value.
        if let Some(list) = arg.list() {
            let name = list.items.first().map(brief).unwrap_or_default();
            return Diagnostic::error(format!("no `let`, `param` or loop gives {name} a value"))
                .remedy("a variable of `var` is written without braces")
                .at(arg.span);
        }
        let (name, store) = (arg.dotted().unwrap_or_default(), self.call.store());
        if let Some(wanted @ Type::Literal(literals)) = hint {
            let error = Diagnostic::error(format!("{} is not {}", brief(arg), wanted.text())).at(arg.span);
            return error
                .suggest(&name, literals.iter().map(String::as_str))
                .or_remedy("use one of these words");
        }
        let error = Diagnostic::error(format!("there is no variable {}", brief(arg))).at(arg.span);
        let has_state = |object: &&Object| {
            states_of(&object.value).is_some_and(|(names, _)| names.iter().any(|own| *own == name))
        };
        if let Some(Object { name, value, .. }) = store.get(Space::Objects, &name) {
            let state = states_of(value)
                .map(|(names, _)| names.first().map_or("0".to_owned(), |first| words::spelled(first)));
            return error.remedy(match state {
                Some(state) => {
                    format!("{name} is an automaton; name one of its states, as in {name}.{state}")
                }
                None => format!("{name} is {}, which a formula cannot read", value.a_kind()),
            });
        } else if self.call.evaluator.has_variable(&name) {
            return error.remedy(format!("for the value that the script gave it, write {{{name}}}"));
        } else if let Some(owner) = store.in_order().into_iter().find(has_state) {
            return error
                .remedy(format!("a state is written with its automaton, as in {}.{name}", owner.name));
        } else if self.call.events().find(&name).is_some() {
            return error.remedy(format!(
                "{name} is an event; to restrict it, write require({name} needs CONDITION)"
            ));
        }
        let variables = store.objects().filter(|object| object.key().space() == Space::Variables);
        error
            .suggest(&name, variables.map(|object| object.name.as_str()))
            .or_remedy(format!("declare it first, as in: var {} in 0..3 = 0", brief(arg)))
    }

    fn state(&mut self, automaton: &str, state: &str, arg: &Arg) -> Result<Atom> {
        let key = automaton.to_lowercase();
        if self.is_creating && self.system.components[0].name.to_lowercase() == key {
            let own = &self.system.components[0];
            check_state(automaton, &(location_names(own), own.locations.len()), state)?;
            return Ok(Atom::At(0, own.location(state).expect("it was just checked")));
        }
        let mentioned = self.automata.get(&key).map(|&at| (at, &self.system.components[at]));
        if let Some((at, stub)) = mentioned
            && let Some(location) = stub.locations.iter().position(|location| location.name == state)
        {
            return Ok(Atom::At(at, State::new(location)));
        }
        let is_new = mentioned.is_none();
        match self.states_of_automaton(automaton, arg)? {
            Some(states) => check_state(automaton, &states, state)?,
            None if self.is_creating && is_new => {
                let note = Diagnostic::note(format!("there is no automaton {automaton} yet")).at(arg.span);
                self.call.warn(note.remedy("its states are checked when both are listed together"));
            }
            None if self.is_creating => {}
            None => {
                let automata =
                    self.call.store().objects().filter(|object| object.value.kind() == "automaton");
                return Err(Diagnostic::error(format!("there is no automaton {automaton}"))
                    .suggest(automaton, automata.map(|object| object.name.as_str()))
                    .or_remedy("create it first, and then the requirement"));
            }
        }
        let components = &mut self.system.components;
        let at = *self.automata.entry(key).or_insert_with(|| {
            let name = automaton.to_owned();
            components.push(Component {
                name,
                role: Role::Plant,
                alphabet: Alphabet::default(),
                locations: Vec::new(),
            });
            components.len() - 1
        });
        let locations = &mut components[at].locations;
        let (initial, marked) = (Expr::Truth(locations.is_empty()), Expr::Truth(true));
        locations.push(Location { name: state.to_owned(), initial, marked, edges: Vec::new() });
        Ok(Atom::At(at, State::new(locations.len() - 1)))
    }

    fn states_of_automaton(&mut self, name: &str, arg: &Arg) -> Result<Option<(Vec<String>, usize)>> {
        if let Some(object) = self.call.store().get(Space::Objects, name) {
            let states = states_of(&object.value).ok_or_else(|| {
                Diagnostic::error(format!("{name} has no states that a formula can name"))
                    .remedy("name a state of one of the automata that it was made from")
            })?;
            // A guard holds only the name, so two automata that watch each other do not come from each other.
            if !self.is_creating {
                self.call.object(Space::Objects, &word(name, arg))?;
            }
            return Ok(Some(states));
        }
        self.in_network(arg, |value| match value {
            Value::System(system) => {
                let component = system.components.iter().find(|component| component.name == name)?;
                Some((location_names(component), component.locations.len()))
            }
            Value::Network(named) => {
                let mut automata = named.value.agents().iter().chain(named.value.constraints());
                let position =
                    named.names.agents.iter().chain(&named.names.constraints).position(|own| own == name)?;
                states_of(&automata.nth(position)?.clone().into())
            }
            _ => None,
        })
    }
}
