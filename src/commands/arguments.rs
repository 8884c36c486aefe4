//! Reading a call's arguments as objects, events, states and numbers, with errors that say what was wrong.

use std::borrow::Cow;
use std::ops::Deref;
use std::sync::Arc;

use crate::automata::{Alphabet, Automaton, Event, State};
use crate::commands;
use crate::commands::Call;
use crate::control::condat::ControlData;
use crate::control::guarded::Supervisor;
use crate::coordination::{Network, Plan, Solution};
use crate::formats::Named;
use crate::language::{Arg, Brackets, Invocation, Node, Span};
use crate::language::{Diagnostic, Result};
use crate::view::text::shortened;
use crate::view::words;
use crate::workspace::Value;
use crate::workspace::{Object, Space};

/// An argument's value, with what to call it and where it stands. It derefs to the value.
#[derive(Clone, Debug)]
pub struct Given<T> {
    pub value: T,
    /// An object's own spelling of its name, or else the argument's text.
    pub name: String,
    pub span: Span,
}

impl<T> Deref for Given<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Clone> Given<T> {
    /// The bare values, for an algorithm.
    pub fn values(all: &[Given<T>]) -> Vec<T> {
        all.iter().map(|given| given.value.clone()).collect()
    }
}

/// `Null[...]` or `Image[...]`.
#[derive(Clone, Debug)]
pub struct Projection {
    pub listed: Alphabet,
    pub is_null: bool,
}

impl Projection {
    /// The events of an alphabet that are observed.
    pub fn image(&self, alphabet: &Alphabet) -> Alphabet {
        alphabet.filter(|event| self.listed.contains(event) != self.is_null)
    }
}

/// An argument as a message quotes it.
pub(super) fn brief(arg: &Arg) -> String {
    shortened(&arg.to_string(), 60)
}

/// Objects.
impl Call<'_> {
    /// Any object: a name, a member or a nested call. A name means control data only if nothing else has it.
    pub fn value(&mut self, arg: &Arg) -> Result<Given<Value>> {
        self.value_from(Space::Objects, arg)
    }

    /// An object as it is held: a large supervisor is not listed. It does not count as given to the command, so
    /// a handler may look first and ask again.
    pub fn peek(&mut self, arg: &Arg) -> Result<Given<Value>> {
        self.held(Space::Objects, arg)
    }

    /// An object as it is held, but a supervisor of plain automata is listed if that takes no time to speak of.
    pub fn peek_unless_small(&mut self, arg: &Arg) -> Result<Given<Value>> {
        const SMALL: usize = 100_000;
        let given = self.peek(arg)?;
        if matches!(&given.value, Value::Supervisor(held) if !held.has_at_most(SMALL)) {
            Ok(given)
        } else {
            self.value(arg)
        }
    }

    /// Whether every command but those that [`Call::peek`] takes this supervisor as a plain automaton.
    pub fn lists_on_demand(&self, supervisor: &Supervisor) -> bool {
        supervisor.is_plain && supervisor.has_at_most(self.budget().tuning().engines.listed_on_demand_states)
    }

    /// A deterministic automaton. Vocal outputs are dropped, with a note.
    pub fn automaton(&mut self, arg: &Arg) -> Result<Given<Automaton>> {
        let given = self.vocal_automaton(arg)?;
        Ok(self.silenced(given))
    }

    /// A deterministic automaton with its vocal outputs.
    pub fn vocal_automaton(&mut self, arg: &Arg) -> Result<Given<Automaton>> {
        let given = self.any_automaton(arg)?;
        if given.is_deterministic() {
            return Ok(given);
        }
        let name = &given.name;
        Err(Diagnostic::error(format!(
            "{name} is nondeterministic, and {} needs a deterministic automaton",
            self.name()
        ))
        .at(arg.span)
        .remedy(format!("determinize({name}) has the same closed and marked languages"))
        .remedy(format!("that can hide blocking, so ask nonblocking({name}) first")))
    }

    /// An automaton as it is: it may be nondeterministic, and have outputs. A guarded one is unfolded, and a
    /// supervisor is listed.
    pub fn any_automaton(&mut self, arg: &Arg) -> Result<Given<Automaton>> {
        let given = self.value(arg)?;
        let value = self.as_automaton(&given)?.ok_or_else(|| self.wrong_kind(&given, "an automaton"))?;
        Ok(Given { value, name: given.name, span: given.span })
    }

    /// Drops an automaton's vocal outputs and time bounds, with a word if it has any.
    pub fn silenced(&mut self, given: Given<Automaton>) -> Given<Automaton> {
        let given = self.untimed(given);
        if !given.is_vocalized() {
            return given;
        }
        self.warn(
            Diagnostic::note(format!("{} drops the vocal outputs of {}", self.name(), given.name))
                .at(given.span),
        );
        Given { value: given.with_outputs(Vec::new()), ..given }
    }

    /// The [`Call::automaton`] of each argument, and of each item of those that are lists.
    /// For one argument, pass `&args[0..1]`.
    pub fn automata(&mut self, args: &[Arg]) -> Result<Vec<Given<Automaton>>> {
        self.flattened(args)?.into_iter().map(|arg| self.automaton(arg)).collect()
    }

    pub fn control_data(&mut self, arg: &Arg) -> Result<Given<Arc<ControlData>>> {
        self.of_kind(Space::ControlData, arg, "control data", |value| match value {
            Value::ControlData(data) => Some(data.clone()),
            _ => None,
        })
    }

    pub fn network(&mut self, arg: &Arg) -> Result<Given<Named<Network>>> {
        self.of_kind(Space::Objects, arg, "a network", |value| match value {
            Value::Network(network) => Some(network.clone()),
            _ => None,
        })
    }

    pub fn plan(&mut self, arg: &Arg) -> Result<Given<Named<Plan>>> {
        self.of_kind(Space::Objects, arg, "a plan", |value| match value {
            Value::Plan(plan) => Some(plan.clone()),
            _ => None,
        })
    }

    pub fn solution(&mut self, arg: &Arg) -> Result<Given<Named<Solution>>> {
        self.of_kind(Space::Objects, arg, "a solution", |value| match value {
            Value::Solution(solution) => Some(solution.clone()),
            _ => None,
        })
    }

    /// The error for an object that is not `wanted`, such as "a network or a solution".
    pub fn wrong_kind(&self, given: &Given<Value>, wanted: &str) -> Diagnostic {
        self.misuse(format!("{} is {}, but {} needs {wanted} here", given.name, given.a_kind(), self.name()))
            .at(given.span)
    }

    fn of_kind<T>(
        &mut self,
        space: Space,
        arg: &Arg,
        wanted: &str,
        pick: impl Fn(&Value) -> Option<T>,
    ) -> Result<Given<T>> {
        let given = self.value_from(space, arg)?;
        let value = pick(&given.value).ok_or_else(|| self.wrong_kind(&given, wanted))?;
        Ok(Given { value, name: given.name, span: given.span })
    }

    fn value_from(&mut self, space: Space, arg: &Arg) -> Result<Given<Value>> {
        let mut given = self.held(space, arg)?;
        if let Value::Supervisor(supervisor) = &given.value
            && self.lists_on_demand(supervisor)
        {
            given.value = self.listed(&given.name, supervisor).map_err(|error| error.or_at(arg.span))?.into();
        }
        if self.command.keeps_origin {
            self.effects.given.push(given.clone());
        }
        Ok(given)
    }

    /// The result of a nested call. However often its command asks, it runs once.
    fn nested(&mut self, inner: &Invocation, arg: &Arg) -> Result<Value> {
        let key = (arg.span.start, arg.to_string());
        if let Some(value) = self.effects.nested.get(&key) {
            return Ok(value.clone());
        }
        let known = self.effects.nested.len();
        self.effects.nesting += 1;
        let invoked = self.invoke(inner, arg.span, &[]);
        self.effects.nesting -= 1;
        let (command, outcome) = invoked?;
        self.effects.nested.truncate(known);
        let missing =
            || Diagnostic::error(format!("{} gives no object to pass on", command.name)).at(arg.span);
        let value = outcome.values.into_iter().next().ok_or_else(missing)?;
        self.effects.nested.insert(key, value.clone());
        Ok(value)
    }

    fn held(&mut self, space: Space, arg: &Arg) -> Result<Given<Value>> {
        let (value, name) = match &arg.node {
            Node::Word(_) | Node::Quoted { .. } => self.object(space, arg).map(|o| (o.value, o.name))?,
            // TCT logs `G.DES` and `S.DAT` for its objects.
            Node::Member(parts) => match &parts[1..] {
                [file] if (file.is_word("des") || file.is_word("dat")) && !self.has_members(&parts[0]) => {
                    let space = if file.is_word("dat") { Space::ControlData } else { Space::Objects };
                    self.object(space, &parts[0]).map(|o| (o.value, o.name))?
                }
                path => (self.member(&parts[0], path).map_err(|error| error.or_at(arg.span))?, brief(arg)),
            },
            Node::Call(inner) => (self.nested(inner, arg)?, brief(arg)),
            _ => {
                return Err(self
                    .misuse(format!("expected an object's name, found {}", brief(arg)))
                    .at(arg.span));
            }
        };
        Ok(Given { value, name, span: arg.span })
    }

    fn has_members(&self, name: &Arg) -> bool {
        let object = name.text().and_then(|name| self.store().get(Space::Objects, name));
        object.is_some_and(|object| object.value.kind() != "automaton")
    }

    fn member(&mut self, owner: &Arg, path: &[Arg]) -> Result<Value> {
        let Object { name, value, .. } = self.object(Space::Objects, owner)?;
        if matches!(value, Value::Automaton(_) | Value::ControlData(_)) {
            return Err(Diagnostic::error(format!("{name} is {}, which has no members", value.a_kind())));
        }
        super::members::member(&name, &value, &path.iter().filter_map(Arg::text).collect::<Vec<_>>())
    }

    /// The object that a name stands for, preferably in this name space.
    pub(super) fn object(&mut self, space: Space, arg: &Arg) -> Result<Object> {
        let name = arg.text().ok_or_else(|| self.misuse("expected an object's name").at(arg.span))?;
        if self.in_log() && self.store().get(space, name).is_none() {
            self.read_beside_log(space, name, arg.span)?;
        }
        let store = self.store();
        let Some(object) = store.get(space, name).or_else(|| store.find(name)).cloned() else {
            return Err(self.unknown_object(name).at(arg.span));
        };
        self.note_read(&object);
        Ok(object)
    }

    fn unknown_object(&self, name: &str) -> Diagnostic {
        let error = Diagnostic::error(format!("there is no object named {}", words::spelled(name)));
        if self.in_log() {
            return error.remedy(format!(
                "no line defines it, and there is no {name}.DES or {name}.ADS beside the log"
            ));
        }
        if self.evaluator.has_variable(name) {
            return error.remedy(format!("for the variable's value, write {{{name}}}"));
        }
        let error = error.suggest(name, self.store().objects().map(|object| object.name.as_str()));
        match commands::find(name) {
            Some(command) => error.remedy(format!("{0} is a command; see `help {0}`", command.name)),
            None => error.or_remedy("`list` shows the objects"),
        }
    }
}

/// Lists, events, states and numbers.
impl Call<'_> {
    /// The items of a list with no tag. `what` names the list wanted, such as "a list of pairs".
    pub fn list<'a>(&self, arg: &'a Arg, what: &str) -> Result<&'a [Arg]> {
        let Some(list) = arg.list() else {
            return Err(self
                .misuse(format!("expected {what} in square brackets, found {}", brief(arg)))
                .at(arg.span));
        };
        match &list.tag {
            None => Ok(&list.items),
            Some(tag) if list.brackets == Brackets::Square => {
                Err(Diagnostic::error(format!("a comma is missing after {tag}")).at(arg.span))
            }
            Some(tag) => Err(self.misuse(format!("expected {what}, with no {tag} before it")).at(arg.span)),
        }
    }

    /// The arguments, with each list replaced by its items.
    pub fn flattened<'a>(&self, args: &'a [Arg]) -> Result<Vec<&'a Arg>> {
        let mut all = Vec::new();
        for arg in args {
            all.extend(if arg.list().is_some() {
                self.list(arg, "a list")?
            } else {
                std::slice::from_ref(arg)
            });
        }
        Ok(all)
    }

    /// A list of exactly `N` items. `form` shows it, such as `[old,new]`.
    pub fn tuple<'a, const N: usize>(&self, arg: &'a Arg, form: &str) -> Result<&'a [Arg; N]> {
        let items = self.list(arg, form)?;
        items.try_into().map_err(|_| {
            Diagnostic::error(format!("expected {form}, found {}", words::counted(items.len(), "item")))
                .at(arg.span)
        })
    }

    /// Which of `tags` a part such as `[mark 0,1]` has, and its items. `[mark0,1]` and `[mark]` count too.
    pub fn section<'a>(&self, arg: &'a Arg, tags: &[&'static str]) -> Result<(&'static str, Cow<'a, [Arg]>)> {
        if let Some(found) = tags.iter().find_map(|&tag| Some((tag, arg.tagged(tag)?.into()))) {
            return Ok(found);
        }
        let list = arg.list().filter(|list| list.tag.is_none());
        if let Some((first @ Arg { node: Node::Word(word), .. }, rest)) =
            list.and_then(|list| list.items.split_first())
        {
            let starts =
                |tag: &&&str| word.get(..tag.len()).is_some_and(|start| start.eq_ignore_ascii_case(tag));
            let is_glued =
                |rest: &str| rest.bytes().all(|b| b.is_ascii_digit()) || rest.eq_ignore_ascii_case("all");
            if let Some(tag) = tags.iter().filter(starts).find(|tag| is_glued(&word[tag.len()..])) {
                let glued = Some(&word[tag.len()..]).filter(|glued| !glued.is_empty());
                let glued = glued.map(|glued| Arg { node: Node::Word(glued.to_owned()), span: first.span });
                return Ok((tag, glued.into_iter().chain(rest.iter().cloned()).collect()));
            }
        }
        let forms: Vec<_> = tags.iter().map(|tag| format!("[{tag} ...]")).collect();
        let typed = arg.list().and_then(|list| list.tag.as_deref()).unwrap_or_default();
        let error = Diagnostic::error(format!("expected one of {}, found {}", forms.join(", "), brief(arg)));
        Err(error.at(arg.span).suggest(typed, tags.iter().copied()))
    }

    /// An event. A new name is added to the table.
    pub fn event(&mut self, arg: &Arg) -> Result<Event> {
        let fail = |message: String| Diagnostic::error(message).at(arg.span);
        let dotted = arg.dotted();
        let text = match dotted.as_deref() {
            Some(text) if !(matches!(arg.node, Node::Word(_)) && text.starts_with('-')) => text,
            _ => {
                return Err(fail(format!("expected an event, found {}", brief(arg))).remedy(
                    "an event is a number from 0 up or a name; quote a name that is not a plain word",
                ));
            }
        };
        match (self.events().find(text), arg.digits()) {
            (Some(event), _) => Ok(event),
            (None, None) => Ok(self.events_mut().intern(text)),
            (None, Some(digits)) if digits.starts_with('0') => {
                Err(fail(format!("the event {digits} starts with a zero"))
                    .remedy("drop the zero for a number, or use quotes for a name"))
            }
            (None, Some(_)) => Err(fail(format!("an event's number can be at most {}", Event::MAX_NUMBER))
                .remedy("use a smaller number, or a name")),
        }
    }

    /// The events of some items, in their order.
    pub fn events_of(&mut self, items: &[Arg]) -> Result<Vec<Event>> {
        items.iter().map(|item| self.event(item)).collect()
    }

    /// `[a,b,a]`: events in order, with repeats.
    pub fn event_string(&mut self, arg: &Arg) -> Result<Vec<Event>> {
        self.events_of(self.list(arg, "a list of events")?)
    }

    /// `[1,3]`: a set of events. Where null and image mean nothing, their tags are allowed and ignored.
    pub fn event_list(&mut self, arg: &Arg) -> Result<Alphabet> {
        match arg.tagged("null").or(arg.tagged("image")) {
            Some(items) => self.events_of(items),
            None => self.event_string(arg),
        }
        .map(Alphabet::from_iter)
    }

    /// `Null[1,3]` or `Image[1,3]`. A bare list is refused with a hint.
    pub fn projection(&mut self, arg: &Arg) -> Result<Projection> {
        if arg.list().is_some_and(|list| list.tag.is_none()) {
            let list = brief(arg);
            return Err(Diagnostic::error("this list does not say whether its events are erased or kept")
                .at(arg.span)
                .remedy(format!("write Null{list} to erase them, or Image{list} to keep them")));
        }
        self.projection_or_image(arg)
    }

    /// Like [`Call::projection`], but a bare list is the image.
    pub fn projection_or_image(&mut self, arg: &Arg) -> Result<Projection> {
        // TCT also takes an automaton, whose events are the image.
        let is_object = arg.text().is_none_or(|name| self.in_log() || self.store().find(name).is_some());
        if arg.list().is_none() && is_object {
            return Ok(Projection { listed: self.any_automaton(arg)?.alphabet().clone(), is_null: false });
        }
        Ok(Projection { listed: self.event_list(arg)?, is_null: arg.tagged("null").is_some() })
    }

    /// Warns of listed events that the automaton lacks: they are likely misspelled.
    pub fn warn_of_foreign_events(&mut self, listed: &Alphabet, span: Span, automaton: &Given<Automaton>) {
        let foreign = listed.difference(automaton.alphabet());
        if let Some(&first) = foreign.first() {
            let events = self.events();
            let own: Vec<_> = automaton
                .alphabet()
                .iter()
                .filter(|e| e.as_number().is_none())
                .map(|e| events.label(e))
                .collect();
            let noun = if foreign.len() == 1 { "event" } else { "events" };
            let message = format!(
                "{} does not have the {noun} {}",
                automaton.name,
                words::events_in_prose(events, &foreign)
            );
            let warning = Diagnostic::warning(message)
                .at(span)
                .suggest(&events.label(first), own.iter().map(|name| &**name));
            self.warn(warning);
        }
    }

    /// A state of an automaton: by its name if it has one so spelled, or else by its number.
    pub fn state(&self, automaton: &Given<Automaton>, arg: &Arg) -> Result<State> {
        let names = automaton.state_names().unwrap_or_default();
        let text = arg.text().map_or_else(|| arg.to_string(), str::to_owned);
        let numbered = || arg.digits()?.parse().ok().filter(|&number| number < automaton.state_count());
        names.iter().position(|name| *name == text).or_else(numbered).map(State::new).ok_or_else(|| {
            let states = match automaton.state_count() {
                0 => "it has no states".to_owned(),
                count if names.is_empty() => format!("its states are 0 to {}", count - 1),
                _ => format!(
                    "its states are {}",
                    words::and_list(names.iter().map(|name| words::spelled(name)))
                ),
            };
            Diagnostic::error(format!("{} has no state {}", automaton.name, brief(arg)))
                .at(arg.span)
                .remedy(states)
        })
    }

    /// A whole number from 0 up. `what` names it, such as "a number of steps".
    pub fn number(&self, arg: &Arg, what: &str) -> Result<usize> {
        match arg.digits().map(str::parse) {
            Some(Ok(number)) => Ok(number),
            Some(Err(_)) => {
                Err(Diagnostic::error(format!("{} is too large for {what}", brief(arg))).at(arg.span))
            }
            None => Err(self.misuse(format!("expected {what}, found {}", brief(arg))).at(arg.span)),
        }
    }

    /// Which of these words the argument is, in any letter case.
    pub fn flag(&self, arg: &Arg, flags: &[&'static str]) -> Result<&'static str> {
        let is = |flag: &&str| arg.text().is_some_and(|text| text.eq_ignore_ascii_case(flag));
        flags.iter().copied().find(is).ok_or_else(|| {
            self.misuse(format!("expected {}, found {}", flags.join(" or "), brief(arg))).at(arg.span)
        })
    }
}
