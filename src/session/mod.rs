//! The evaluator: statements, loops, expectations and logs. Nothing here reads a terminal.

mod action;
pub mod completion;
mod expectation;
mod marking;
mod reporting;
mod rerun;
mod script;

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use serde_json::json;

#[cfg(feature = "cli")]
pub use marking::{Marker, Row};

use crate::automata::Limits;
use crate::commands::{Context, Evaluator, Output, Report};
use crate::host::{self, Host};
use crate::language::{Diagnostic, Dialect, Result, Scalar, Severity, Source, Span, Variables};

/// Runs statements over one store of objects.
///
/// ```
/// let mut session = dcs::Session::new();
/// session.run("M = create([mark idle], [tran [idle,start,busy], [busy,finish,idle]])")?;
/// let reports = session.run("G = sync(M, M); nonblocking(G)")?;
/// assert_eq!(reports[0].size(), Some((2, 2)));
/// assert_eq!(reports[1].verdict(), Some(true));
/// # Ok::<(), dcs::Diagnostic>(())
/// ```
pub struct Session {
    pub(crate) context: Context,
    pub(crate) tally: script::Tally,
    pub(crate) keep_going: bool,
    /// The values from the command line, each with whether a script has asked for it.
    pub(crate) parameters: IndexMap<String, (Scalar, bool)>,
    variables: Variables,
    position: script::Position,
    /// The result before this statement, for a size on a line of its own.
    last: Option<expectation::Facts>,
    /// Whether each expectation of the running statement held.
    compared: Vec<bool>,
    /// The marks so far, if this runs a marking script.
    sheet: Option<marking::Sheet>,
}

impl Default for Session {
    fn default() -> Session {
        Session::new()
    }
}

impl Session {
    /// A session with no objects, which may use three quarters of the machine's memory.
    ///
    /// ```
    /// assert!(dcs::Session::new().run("list")?[0].text().starts_with("no objects"));
    /// # Ok::<(), dcs::Diagnostic>(())
    /// ```
    pub fn new() -> Session {
        Session::with_host(host::usual())
    }

    /// A session with no objects, whose files, clock, memory and viewer are the host's. See [`Host`].
    ///
    /// ```
    /// #[derive(Debug)]
    /// struct NoFiles;
    /// impl dcs::Host for NoFiles {}
    ///
    /// assert!(dcs::Session::with_host(std::sync::Arc::new(NoFiles)).run_file("any.dcs").is_err());
    /// ```
    pub fn with_host(host: Arc<dyn Host>) -> Session {
        Session {
            context: Context::new(host),
            tally: script::Tally::default(),
            keep_going: false,
            parameters: IndexMap::new(),
            variables: Variables::default(),
            position: script::Position::default(),
            last: None,
            compared: Vec::new(),
            sheet: None,
        }
    }

    /// Runs statements up to the first failure, and gives a report for each.
    ///
    /// ```
    /// assert_eq!(dcs::Session::new().run("G = create([mark 0]); H = trim(G)")?.len(), 2);
    /// # Ok::<(), dcs::Diagnostic>(())
    /// ```
    pub fn run(&mut self, text: &str) -> Result<Vec<Report>> {
        let mut reports = Vec::new();
        (self.position.failure_reported, self.context.quitting) = (false, false);
        self.run_source(&Source::new("input", text.to_owned(), Dialect::Script, 1), &mut reports)?;
        Ok(reports)
    }

    /// Runs a script or a TCT log, as [`Session::run`] runs text. Its paths are relative to its folder.
    ///
    /// ```
    /// let error = dcs::Session::new().run_file("missing.dcs").unwrap_err();
    /// assert!(error.message().contains("missing.dcs"));
    /// ```
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<Vec<Report>> {
        let mut reports = Vec::new();
        (self.position.failure_reported, self.context.quitting) = (false, false);
        self.run_path(path.as_ref(), &mut reports).map(|()| reports)
    }

    /// Stops any computation that needs more states than this in one automaton or search.
    ///
    /// ```
    /// let mut session = dcs::Session::new();
    /// session.set_max_states(1);
    /// let error = session.run("create([mark 0], [tran [0,1,1]])").unwrap_err();
    /// assert_eq!(error.severity(), dcs::Severity::Limit);
    /// ```
    pub fn set_max_states(&mut self, states: usize) {
        self.context.budget =
            self.context.budget.with_limits(Limits { states, ..self.context.budget.limits() });
    }

    /// Stops any computation that takes the memory of the whole process past this many bytes.
    ///
    /// ```
    /// let mut session = dcs::Session::new();
    /// session.set_max_memory(2 << 30);
    /// assert!(session.run("limits")?[0].json().contains("2147483648"));
    /// # Ok::<(), dcs::Diagnostic>(())
    /// ```
    pub fn set_max_memory(&mut self, bytes: usize) {
        self.context.budget =
            self.context.budget.with_limits(Limits { memory: bytes, ..self.context.budget.limits() });
    }

    /// Saves what the last statement changed.
    fn keep(&mut self, output: &mut dyn Output) -> Result<()> {
        let Context { store, saving, budget, interactive, .. } = &mut self.context;
        saving.note(store).unwrap_or_else(|warning: Diagnostic| output.diagnostic(&warning));
        match saving.keep(store, budget) {
            // At the prompt a result may have cost hours, and there is someone to rescue it.
            Err(error) if *interactive => {
                let remedy = "the work is still in memory: make room and `save`, or save \"FILE\" elsewhere";
                output.diagnostic(&error.with_severity(Severity::Warning).remedy(remedy));
                Ok(())
            }
            result => result
                .map_err(|error| error.remedy("the workspace still holds all that finished before this")),
        }
    }
}

/// A session as its commands see it. The wrapper keeps the trait's methods out of the public type.
struct Running<'a>(&'a mut Session);

impl Evaluator for Running<'_> {
    fn context(&self) -> &Context {
        &self.0.context
    }

    fn context_mut(&mut self) -> &mut Context {
        &mut self.0.context
    }

    fn has_variable(&self, name: &str) -> bool {
        self.0.variables.get(name).is_some()
    }

    fn is_nested(&self) -> bool {
        self.0.position.is_nested()
    }

    fn run_path(&mut self, path: &Path, output: &mut dyn Output) -> Result<()> {
        self.0.run_path(path, output)
    }

    fn rerun(&mut self, statement: &str, output: &mut dyn Output) -> Result<Report> {
        self.0.rerun(statement, output)
    }

    fn run_source(&mut self, source: &Source, output: &mut dyn Output) -> Result<()> {
        self.0.run_source(source, output)
    }
}

/// The keys that every statement's JSON object starts with.
fn json_head(
    text: &str,
    source: &Source,
    span: Span,
    ok: bool,
) -> serde_json::Map<String, serde_json::Value> {
    let text = crate::view::text::shortened(text, 1000);
    let keys = [
        ("statement", json!(text)),
        ("file", json!(source.name())),
        ("line", json!(source.line(span))),
        ("ok", json!(ok)),
    ];
    // A result has about a dozen keys.
    let mut head = serde_json::Map::with_capacity(14);
    head.extend(keys.map(|(key, value)| (key.to_owned(), value)));
    head
}
