//! What `simulate` and `why` are asked about: something that can be run, and the grounds for its decisions.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::model::Model;
use crate::automata::{Automaton, Event, EventTable};
use crate::commands::arguments::brief;
use crate::commands::{Call, Given};
use crate::control::simulation::{Role, Simulation};
use crate::coordination::{Part, Purpose, Solution};
use crate::formats::Named;
use crate::language::{Arg, Node};
use crate::language::{Diagnostic, Result};
use crate::view::simulation::{Cast, Scene};
use crate::view::words::{self, counted};
use crate::workspace::Value;

/// Where to look for the reason that an event is disabled.
#[derive(Debug)]
pub enum Grounds {
    /// Nowhere: it is a lone automaton.
    None,
    /// In this problem.
    Synthesis(Model),
    /// In the subnet of a part. Each module's component is listed with the position of its part.
    Solution(Named<Solution>, BTreeMap<usize, usize>),
}

/// A run, with names. Cloning copies the run and shares the rest.
#[derive(Clone, Debug)]
pub struct System {
    /// Such as `G under SUP`.
    pub title: String,
    pub run: Simulation,
    pub cast: Arc<Cast>,
    pub grounds: Arc<Grounds>,
    /// The [`System::meaning`] of its events when it was last shown.
    pub last_meaning: u64,
}

impl System {
    /// The system of one object, or of a plant and what controls it, each alone or as a list.
    /// With `ask_origin`, a lone supervisor is explained by what `supcon` made it from.
    pub fn read(call: &mut Call, args: &[Arg], ask_origin: bool) -> Result<System> {
        if args.len() > 1 && args.iter().all(|arg| is_solution(call, arg)) {
            return System::side_by_side(call, args);
        }
        if let [only] = args
            && only.list().is_none()
        {
            let given = call.value(only)?;
            match &given.value {
                Value::Solution(solution) => {
                    return Ok(System::of_solution(call.events(), &given.name, solution, None));
                }
                Value::Network(network) => {
                    let model = Model::of_network(&network.value, &network.names);
                    let title = format!("the agents of {} under its bare constraints", given.name);
                    return Ok(System::of_model(
                        call.events(),
                        title,
                        &model,
                        Grounds::Synthesis(model.clone()),
                    ));
                }
                Value::Automaton(_) => {}
                _ => return Err(call.wrong_kind(&given, "an automaton, a network or a solution")),
            }
        }
        let (plants, controls) = (call.automata(&args[..1])?, call.automata(&args[1..])?);
        if plants.is_empty() {
            return Err(call.misuse("the list of the plant's components is empty").at(args[0].span));
        }
        let is_pair = args.len() > 1 && args.iter().all(|arg| arg.list().is_none());
        let model = Model { forbids_missing: is_pair, ..Model::of_lists(&plants, &controls) };
        let names = |all: &[Given<Automaton>]| words::and_list(all.iter().map(|given| &given.name));
        let title = if controls.is_empty() {
            names(&plants)
        } else {
            format!("{} under {}", names(&plants), names(&controls))
        };

        let supervisor = call.flattened(&args[args.len().min(2) - 1..])?;
        let origin =
            if let ([only], true) = (&supervisor[..], ask_origin) { grounds_of(call, only) } else { None };
        let grounds = match origin {
            Some(origin) => Grounds::Synthesis(origin),
            None if controls.is_empty() => Grounds::None,
            None => Grounds::Synthesis(model.clone()),
        };
        Ok(System::of_model(call.events(), title, &model, grounds))
    }

    /// The solutions of several subnets, run together with nothing to keep them from conflict.
    fn side_by_side(call: &mut Call, args: &[Arg]) -> Result<System> {
        let first = call.solution(&args[0])?;
        let (mut all, mut names) = (Solution::clone(&first.value.value), vec![first.name.clone()]);
        for arg in &args[1..] {
            let other = call.solution(arg)?;
            all = all.beside(&other.value.value).ok_or_else(|| {
                Diagnostic::error(format!("{} and {} solve different networks", first.name, other.name))
                    .at(arg.span)
            })?;
            names.push(other.name.clone());
        }
        let named = Named { value: Arc::new(all), names: Arc::clone(&first.names) };
        Ok(System::of_solution(call.events(), &words::and_list(names), &named, None))
    }

    fn of_model(events: &EventTable, title: String, model: &Model, grounds: Grounds) -> System {
        let role = |position| if position < model.plants { Role::Plant } else { Role::Supervisor };
        let run =
            Simulation::new(model.problem(events).parts().iter().cloned().zip((0..).map(role)).collect());
        let cast = Cast { names: model.names.clone(), ..Cast::default() };
        System { title, run, cast: Arc::new(cast), grounds: Arc::new(grounds), last_meaning: 0 }
    }

    /// The agents under their modules; or only the subnet of a resolution, as it was before that one was made.
    pub fn of_solution(
        events: &EventTable,
        name: &str,
        named: &Named<Solution>,
        before: Option<usize>,
    ) -> System {
        let (solution, names) = (&*named.value, &*named.names);
        let conflict = before.map(|position| &solution.parts[position]);
        let coordinated = solution.closed_loop(before, events);
        let (agents, component) = (&coordinated.agents, |agent| coordinated.component(agent));
        let mut cast = Cast {
            names: agents.iter().map(|&agent| names.agents[agent].clone()).collect(),
            ..Cast::default()
        };
        let mut parts = BTreeMap::new();
        for (module, &(position, host)) in (agents.len()..).zip(&coordinated.modules) {
            parts.insert(module, position);
            cast.hosts.insert(module, host);
            cast.names.push(names.part(solution.parts[position].purpose));
        }
        for message in solution.messages() {
            if let (Some(sender), Some(receiver)) = (component(message.sender), component(message.receiver)) {
                cast.messages.entry(message.event).or_insert((sender, Vec::new())).1.push(receiver);
            }
        }
        let size = format!("{} under {}", counted(agents.len(), "agent"), counted(parts.len(), "module"));
        let title = match conflict {
            None => format!("{name}: {size}"),
            Some(part) => {
                let among = words::and_list(
                    part.constraints.iter().map(|&constraint| &names.constraints[constraint]),
                );
                format!("the subnet of {among} without {}: {size}", names.part(part.purpose))
            }
        };
        let grounds = Arc::new(Grounds::Solution(named.clone(), parts));
        System { title, run: coordinated.run, cast: Arc::new(cast), grounds, last_meaning: 0 }
    }

    /// A string of a larger system, without the events of the agents that take no part here.
    pub fn own_share(&self, string: &[Event]) -> Vec<Event> {
        string.iter().copied().filter(|&event| !self.run.users(event).is_empty()).collect()
    }

    /// The name of what keeps the system from starting: an automaton with no state, or an empty supervisor.
    pub fn empty_part(&self) -> Option<String> {
        if let Grounds::Solution(named, _) = &*self.grounds {
            return named.value.failure().map(|part| named.names.part(part.purpose));
        }
        let empty = self.run.components().iter().position(|(automaton, _)| automaton.is_empty());
        empty.map(|component| self.cast.names[component].clone())
    }

    pub fn scene<'a>(&'a self, events: &'a EventTable) -> Scene<'a> {
        Scene { run: &self.run, cast: &self.cast, events }
    }

    /// A digest of its events' names and kinds, which `undo`, `load` or a declaration can change under it.
    pub fn meaning(&self, events: &EventTable) -> u64 {
        let mut hasher = rustc_hash::FxHasher::default();
        for event in self.automata().flat_map(|automaton| automaton.alphabet().iter()) {
            (events.label(event), events.is_controllable(event), events.is_forcible(event)).hash(&mut hasher);
        }
        hasher.finish()
    }

    /// The events so far.
    pub fn string(&self) -> Vec<Event> {
        self.run.steps().iter().map(|step| step.event).collect()
    }

    fn automata(&self) -> impl Iterator<Item = &Automaton> {
        let specified = if let Grounds::Synthesis(model) = &*self.grounds { &model.parts[..] } else { &[] };
        self.run.components().iter().map(|(automaton, _)| automaton).chain(specified)
    }

    /// The event that an argument names, if the system has it.
    pub fn find_event(&self, events: &EventTable, arg: &Arg) -> Option<Event> {
        let has = |&event: &Event| {
            !self.run.users(event).is_empty()
                || self.automata().any(|automaton| automaton.alphabet().contains(event))
        };
        events.find(&arg.dotted()?).filter(has)
    }

    /// The events that arguments name, alone or in lists.
    pub fn read_events<'a>(&self, call: &Call, args: &'a [Arg]) -> Result<Vec<(Event, &'a Arg)>> {
        let known = || self.automata().flat_map(|automaton| automaton.alphabet().iter()).collect();
        events_of(call, args, &self.title, |arg| self.find_event(call.events(), arg), known)
    }
}

/// What `find` makes of each argument or item. An error names the `title`, and suggests one of the `known`.
pub(super) fn events_of<'a>(
    call: &Call,
    args: &'a [Arg],
    title: &str,
    find: impl Fn(&Arg) -> Option<Event>,
    known: impl Fn() -> Vec<Event>,
) -> Result<Vec<(Event, &'a Arg)>> {
    let unknown = |arg: &Arg| {
        let known: Vec<_> = known().into_iter().map(|event| call.events().label(event)).collect();
        Diagnostic::error(format!("there is no event {} in {title}", brief(arg)))
            .at(arg.span)
            .suggest(&arg.dotted().unwrap_or_default(), known.iter().map(|name| &**name))
    };
    call.flattened(args)?.into_iter().map(|arg| Ok((find(arg).ok_or_else(|| unknown(arg))?, arg))).collect()
}

/// The problem that a supervisor solves, if `supcon` made it or it is a constraint's, such as `S.E1`.
pub(super) fn made_from(call: &Call, supervisor: &Arg) -> Option<Model> {
    let Node::Member(path) = &supervisor.node else { return Model::of_origin(&*call.origin(supervisor)?) };
    let [owner, member] = &path[..] else { return None };
    let Value::Solution(Named { value: solution, names }) = object_named(call, owner.text()?)? else {
        return None;
    };
    let wanted = member.text()?.to_lowercase();
    let is_wanted = |part: &&Part| matches!(part.purpose, Purpose::Constraint(c) if names.constraints[c].to_lowercase() == wanted);
    Some(Model::of_parts(&solution.network, names, &[solution.parts.iter().find(is_wanted)?]))
}

/// As [`made_from`], and also for a supervisor that does not see every event.
pub(super) fn grounds_of(call: &Call, supervisor: &Arg) -> Option<Model> {
    made_from(call, supervisor).or_else(|| Model::of_observing_origin(&*call.origin(supervisor)?))
}

fn object_named<'a>(call: &'a Call, name: &str) -> Option<&'a Value> {
    call.store().find(name).map(|object| &object.value)
}

/// Whether an argument is an object's name, or something that no event could be. Beside an automaton `A`,
/// `a` is the event if there is one.
pub fn may_be_object(call: &Call, arg: &Arg) -> bool {
    if let (Node::Member(parts), Some(whole)) = (&arg.node, arg.dotted()) {
        return call.events().find(&whole).is_none()
            && parts[0].text().is_some_and(|owner| object_named(call, owner).is_some());
    }
    arg.text().is_none_or(|text| match call.events().find(text) {
        Some(_) => call.objects().any(|(name, _)| name == text),
        None => object_named(call, text).is_some(),
    })
}

pub fn is_solution(call: &Call, arg: &Arg) -> bool {
    matches!(arg.text().and_then(|name| object_named(call, name)), Some(Value::Solution(_)))
}
