//! What is simulated or asked about: a run, with its title and with what is needed to explain it.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::automata::{Event, EventTable};
use crate::commands::guarded::{Lists, is_guarded};
use crate::commands::teaching::system::{events_of, may_be_object};
use crate::commands::{Call, Given};
use crate::control::guarded::{Run, Supervisor};
use crate::coordination::Purpose;
use crate::coordination::guarded::{ClosedLoop, Solution};
use crate::extended::{Refusal, Role, Semantics, System};
use crate::language::{Arg, Node, Result};
use crate::view::guarded::reasons::Teller;
use crate::view::words::{self, counted};
use crate::workspace::Value;

/// What a solution adds to its system.
#[derive(Debug)]
pub struct Modules {
    pub solution: Arc<Solution>,
    /// The system without the modules, whose components and rules come first in the run's.
    pub bare: Semantics<'static>,
    /// Each module, with what its part is for.
    pub purposes: Vec<(Refusal, Purpose)>,
    /// For each event that is sent, its sender and the agents that are told.
    pub messages: BTreeMap<Event, (String, Vec<String>)>,
}

/// Cloning copies the run and shares the rest.
#[derive(Clone, Debug)]
pub struct Subject {
    /// Such as `M1 and M2 under R1`.
    pub title: String,
    /// What disables a move that nothing in the system refuses.
    pub supervisor: String,
    pub run: Run,
    pub modules: Option<Arc<Modules>>,
    /// The [`Subject::meaning`] of its events when it was last shown.
    pub last_meaning: u64,
}

impl Subject {
    /// The subject of the first arguments, and the arguments that are left. `None` if it is of plain automata.
    pub fn read<'a>(call: &mut Call, args: &'a [Arg]) -> Result<Option<(Subject, &'a [Arg])>> {
        let is_object = |arg: &&Arg| match arg.list() {
            Some(list) => list.items.first().is_some_and(|first| may_be_object(call, first)),
            None => may_be_object(call, arg),
        };
        if args.first().is_none_or(|first| !is_object(&first)) {
            return Ok(None);
        }
        if args[0].list().is_none()
            && let Given { value: Value::GuardedSolution(solution), name, .. } = call.peek(&args[0])?
        {
            return Subject::of_solution(call, &name, &solution, &args[1..]).map(Some);
        }
        let is_object = |arg: &&Arg| match arg.list() {
            // An empty list of events does the same as an empty list of specifications.
            Some(list) => list.items.first().is_none_or(|first| may_be_object(call, first)),
            None => may_be_object(call, arg),
        };
        let (objects, rest) = args.split_at(args.iter().take_while(is_object).count());
        let mut given = Vec::new();
        for arg in call.flattened(objects)? {
            match call.peek(arg) {
                Ok(object) => given.push(object),
                Err(error) if matches!(arg.node, Node::Call(_)) => return Err(error),
                // It may be an event in a string that starts with an object's name.
                Err(_) => {}
            }
        }
        let is_held = |value: &Value| matches!(value, Value::Supervisor(held) if !call.lists_on_demand(held));
        if !given.iter().any(|given| is_guarded(given) || is_held(given)) {
            return Ok(None);
        }
        if let [only] = &given[..]
            && matches!(only.kind(), "variable" | "requirement")
        {
            return Err(call.wrong_kind(only, "an automaton, a network or a solution"));
        }
        let names =
            |all: &mut dyn Iterator<Item = &Given<Value>>| words::and_list(all.map(|given| &given.name));
        let (title, supervisor, system, kept) = match given.split_last() {
            Some((Given { value: Value::Supervisor(held), name, .. }, others))
                if others.iter().all(|own| is_part_of(own, held)) =>
            {
                let title = if others.is_empty() {
                    name.clone()
                } else {
                    format!("{} under {name}", names(&mut others.iter()))
                };
                (title, name.clone(), held.system.clone(), Some(held.behaviour.states.clone()))
            }
            _ => {
                let lists = Lists::read(call, &objects[..1], &objects[1..])?;
                let mut title = names(&mut lists.with_role(Role::Plant));
                if lists.with_role(Role::Specification).next().is_some() {
                    title += &format!(" under {}", names(&mut lists.with_role(Role::Specification)));
                } else if matches!(given[0].value, Value::System(_)) {
                    title = format!("the agents of {title} under its bare constraints");
                }
                (title, String::new(), lists.system(call)?, None)
            }
        };
        let run = Run::new(System::clone(&system), kept, call.budget())?;
        Ok(Some((Subject { title, supervisor, run, modules: None, last_meaning: 0 }, rest)))
    }

    /// The agents under their modules; or, with the name of a resolution, its subnet in the conflict that it prevents.
    fn of_solution<'a>(
        call: &mut Call,
        name: &str,
        solution: &Arc<Solution>,
        rest: &'a [Arg],
    ) -> Result<(Subject, &'a [Arg])> {
        let network = &*solution.network;
        let is_asked = |part: &crate::coordination::guarded::Part| {
            let asked = rest.first().and_then(Arg::text).filter(|_| part.conflict.is_some());
            asked.is_some_and(|asked| network.part_name(part.purpose).eq_ignore_ascii_case(asked))
        };
        let before = solution.parts.iter().position(is_asked);
        let ClosedLoop { system, modules } = solution.closed_loop(before, call.events());
        let mut bare = system.clone();
        for &(module, ..) in &modules {
            match module {
                Refusal::Component(first) => bare.components.truncate(first),
                Refusal::Rule(first) => bare.rules.truncate(first),
                Refusal::Range(_) => {}
            }
        }
        let mut messages: BTreeMap<Event, (String, Vec<String>)> = BTreeMap::new();
        for message in solution.messages() {
            let [sender, receiver] =
                [message.sender, message.receiver].map(|at| network.agents[at].name.clone());
            messages.entry(message.event).or_insert((sender, Vec::new())).1.push(receiver);
        }
        let mut run = Run::new(system, None, call.budget())?;
        let title = match before.map(|position| &solution.parts[position]) {
            None => format!("{name}: {} under their modules", counted(solution.agents.len(), "agent")),
            Some(part) => {
                for &event in part.conflict.iter().flatten() {
                    run.step(event, call.budget())?;
                }
                let among = words::and_list(part.constraints.iter().map(|&at| &network.constraints[at].name));
                format!("the subnet of {among} without {}", network.part_name(part.purpose))
            }
        };
        let purposes =
            modules.iter().map(|&(module, part, _)| (module, solution.parts[part].purpose)).collect();
        let modules =
            Modules { solution: solution.clone(), bare: Semantics::owning(bare), purposes, messages };
        let subject = Subject {
            title,
            supervisor: name.to_owned(),
            run,
            modules: Some(Arc::new(modules)),
            last_meaning: 0,
        };
        Ok((subject, &rest[usize::from(before.is_some())..]))
    }

    /// Whether it cannot even start.
    pub fn is_empty(&self) -> bool {
        self.run.states().is_empty()
            || self.modules.as_ref().is_some_and(|modules| modules.solution.failure().is_some())
    }

    pub fn teller<'a>(&'a self, events: &'a EventTable) -> Teller<'a> {
        Teller { system: self.run.system(), events }
    }

    /// A digest of its events' names and kinds, which `undo`, `load` or a declaration can change under it.
    pub fn meaning(&self, events: &EventTable) -> u64 {
        let mut hasher = rustc_hash::FxHasher::default();
        for event in self.run.semantics().alphabet().iter() {
            (events.label(event), events.is_controllable(event)).hash(&mut hasher);
        }
        hasher.finish()
    }

    pub fn find_event(&self, events: &EventTable, arg: &Arg) -> Option<Event> {
        events.find(&arg.dotted()?).filter(|&event| self.run.semantics().alphabet().contains(event))
    }

    /// The events that arguments name, alone or in lists.
    pub fn read_events<'a>(&self, call: &Call, args: &'a [Arg]) -> Result<Vec<(Event, &'a Arg)>> {
        let known = || self.run.semantics().alphabet().to_vec();
        events_of(call, args, &self.title, |arg| self.find_event(call.events(), arg), known)
    }
}

/// Whether the supervisor was made for this very object, so that its own system has it.
fn is_part_of(given: &Given<Value>, supervisor: &Supervisor) -> bool {
    let own = supervisor.system.components.iter().find(|own| own.name == given.name);
    let shape = |own: &crate::extended::Component| {
        let edges = |at: &crate::extended::Location| {
            at.edges.iter().map(|edge| (edge.event, edge.target)).collect::<Vec<_>>()
        };
        own.locations.iter().map(edges).collect::<Vec<_>>()
    };
    match (&given.value, own) {
        (Value::System(system), _) => *system == supervisor.system,
        (Value::Automaton(automaton), Some(own)) => {
            crate::extended::Component::plain(&own.name, own.role, automaton).locations == own.locations
        }
        (Value::Fragment(fragment), Some(own)) => fragment.system.components.first().is_some_and(|written| {
            let clauses = |system: &System, own: &crate::extended::Component| -> Vec<_> {
                own.locations.iter().flat_map(|at| &at.edges).map(|edge| system.clauses(edge)).collect()
            };
            shape(written) == shape(own)
                && clauses(&fragment.system, written) == clauses(&supervisor.system, own)
        }),
        _ => false,
    }
}
