//! The compilers and the machine behind the playground's page, which talks to an [`Engine`] in JSON.

mod browser;
mod course;
mod listing;
mod loaded;
mod meaning;
mod picture;
mod problems;
mod request;
mod run;
mod session;
mod view;

use pmachine_compiler::{Language, Options, Source, miam};
use pmachine_desktop::{OpenError, Script, ScriptFile};
use serde_json::{Value, json};

use crate::loaded::Loaded;
use crate::problems::Problem;
use crate::request::{Request, Setup};
use crate::session::Session;

self_cell::self_cell!(
    /// A script, with the session that borrows it.
    struct Opened {
        owner: Script,
        #[covariant]
        dependent: Session,
    }
);

/// Holds one program at a time, with its run.
#[derive(Default)]
pub struct Engine {
    opened: Option<Opened>,
}

impl Engine {
    /// Answers a request. A request for a program has the answer `null` while none is loaded.
    ///
    /// # Errors
    /// The text is not a request.
    pub fn ask(&mut self, request: &str) -> Result<String, serde_json::Error> {
        let answer = match (serde_json::from_str(request)?, &mut self.opened) {
            (Request::Load(setup), _) => self.load(&setup).unwrap_or_else(|all| json!({ "problems": all })),
            (Request::Session(command), Some(opened)) => {
                opened.with_dependent_mut(|_, session| session.obey(command))
            }
            (Request::Session(_), None) => Value::Null,
        };
        Ok(answer.to_string())
    }

    /// Runs towards the goal for a few milliseconds, and says whether there is more to do.
    pub fn advance(&mut self) -> bool {
        self.opened.as_mut().is_some_and(|opened| opened.with_dependent_mut(|_, session| session.advance()))
    }

    fn load(&mut self, setup: &Setup) -> Result<Value, Vec<Problem>> {
        self.opened = None;
        let language = Language::from_name(&setup.language)
            .ok_or_else(|| vec![Problem::new(&format!("there is no language `{}`", setup.language))])?;
        let script = compile(setup, language).map_err(|error| match error {
            OpenError::Source(diagnostics) => Problem::all(&diagnostics, &setup.source),
            other => vec![Problem::new(&other.to_string())],
        })?;
        let opened =
            Opened::try_new(script, |script| Loaded::new(script, language, setup.cells).map(Session::new));
        let opened = self.opened.insert(opened.map_err(|problem| vec![problem])?);

        let rows = opened.with_dependent(|_, session| listing::rows(&session.loaded));
        Ok(json!({ "problems": [], "listing": rows }))
    }
}

/// Compiles to the book's stack code.
fn compile(setup: &Setup, language: Language) -> Result<Script, OpenError> {
    let text = if language == Language::Miam { &miam::with_own_lines(&setup.source) } else { &setup.source };
    let source = Source::decode(&format!("program.{}", language.extensions()[0]), text.as_bytes())?;
    let mut options = Options::default();
    (options.optimise, options.check) = (false, setup.check);
    ScriptFile::Source(source, language).detached().build(&options)
}
