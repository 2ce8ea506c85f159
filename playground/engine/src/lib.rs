//! The compilers and the machine behind the playground's page, which talks to an [`Engine`] in JSON.

mod author;
mod browser;
mod compile;
mod journey;
mod listing;
mod loaded;
mod meaning;
mod picture;
mod problems;
mod request;
mod run;
mod session;
mod view;

use pmachine_compiler::PcodeDialect;
use pmachine_desktop::Script;
use serde_json::{Value, json};

use crate::compile::{Compiled, compile};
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
        let Compiled { script, language, warnings } = compile(setup)?;
        let opened =
            Opened::try_new(script, |script| Loaded::new(script, language, setup.cells).map(Session::new));
        let Session { loaded, .. } =
            self.opened.insert(opened.map_err(|problem| vec![problem])?).borrow_dependent();
        let dialect = loaded.author.course.map(PcodeDialect::name);
        Ok(
            json!({ "problems": [], "warnings": warnings, "listing": listing::rows(loaded), "dialect": dialect }),
        )
    }
}
