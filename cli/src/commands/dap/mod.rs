//! `pmachine dap`: the Debug Adapter Protocol on standard input and output.
//!
//! A thread reads the requests. The main one runs the script as `pmachine run` does, with the [`Adapter`] as its
//! observer. At a stop the adapter does not come back until the client lets it, so a Lua host stands still too.

mod adapter;
mod breakpoints;
mod code;
mod console;
mod courses;
mod launch;
mod request;
mod sources;
mod stack;
mod variables;
mod wire;

use std::rc::Rc;

use pmachine_desktop::SharedConsole;
use serde_json::{Value as Json, json};

use self::adapter::Adapter;
use self::breakpoints::Breakpoints;
use self::console::DebugConsole;
use self::launch::Launch;
use self::request::{Reply, Request};
use self::wire::Client;
use crate::failure::Outcome;

/// Debug a script from an editor: speaks the Debug Adapter Protocol on standard input and output
#[derive(clap::Args)]
#[command(
    after_help = "The editor starts it, and names the script in its `launch` request.\n\nExample:\n  pmachine dap"
)]
pub struct Dap {}

fn initialize(request: &Request, breakpoints: &mut Breakpoints) -> Reply {
    let arguments = request.arguments();
    if let Some(format) = arguments.optional::<&str>("pathFormat")?.filter(|&format| format != "path") {
        return Err(format!("`pathFormat` must be \"path\", not {format:?}"));
    }
    breakpoints.origin.line = arguments.optional("linesStartAt1")?.unwrap_or(true).into();
    breakpoints.origin.column = arguments.optional("columnsStartAt1")?.unwrap_or(true).into();
    Ok(json!({
        "supportsConfigurationDoneRequest": true,
        "supportsConditionalBreakpoints": true,
        "supportsDelayedStackTraceLoading": true,
        "supportsDisassembleRequest": true,
        "supportsEvaluateForHovers": true,
        "supportsExceptionInfoRequest": true,
        "supportsSetExpression": true,
        "supportsSetVariable": true,
        "supportsSteppingGranularity": true,
        "supportsTerminateRequest": true,
        "exceptionBreakpointFilters": [{"filter": "trap", "label": "Traps", "default": true}],
    }))
}

/// The answer to a request that has no script to work on.
fn without_script(request: &Request, breakpoints: &mut Breakpoints, why: &str) -> Reply {
    match request.command.as_str() {
        "setBreakpoints" => breakpoints.set(request.arguments(), None),
        "setExceptionBreakpoints" => breakpoints.set_filters(request.arguments()),
        "threads" => Ok(json!({"threads": []})),
        "disconnect" | "terminate" => Ok(Json::Null),
        "attach" => {
            Err("there is nothing to attach to: use `launch`, with `snapshot` for a chip's state".into())
        }
        command if adapter::COMMANDS.contains(&command) => {
            Err(format!("`{command}` needs a script, and {why}"))
        }
        _ => request.unknown(),
    }
}

/// Serves the client until it has launched a script and set it up, unless it leaves first.
fn configure(client: &Rc<Client>) -> Option<(Launch, Adapter)> {
    let (mut breakpoints, mut launched, mut is_configured) =
        (Breakpoints::default(), None::<(Launch, Adapter)>, false);
    while !is_configured || launched.is_none() {
        let request = client.next()?;
        let reply = match (request.command.as_str(), &mut launched) {
            ("initialize", None) => initialize(&request, &mut breakpoints),
            ("configurationDone", _) => {
                is_configured = true;
                Ok(Json::Null)
            }
            ("launch", None) => Launch::new(request.arguments()).map(|launch| {
                let adapter = Adapter::new(client.clone(), &launch, std::mem::take(&mut breakpoints));
                launched = Some((launch, adapter));
                Json::Null
            }),
            (_, Some((_, adapter))) => adapter.serve_before_start(&request),
            (_, None) => without_script(&request, &mut breakpoints, "none was launched"),
        };
        let has_succeeded = reply.is_ok();
        client.respond(&request, reply);
        match request.command.as_str() {
            "initialize" if has_succeeded => client.event("initialized", Json::Null),
            "terminate" => client.event("terminated", Json::Null),
            _ => {}
        }
    }
    launched
}

impl Dap {
    pub fn execute(self) -> Outcome {
        let client = Rc::new(Client::start());
        let Some((Launch { ready, input, .. }, adapter)) = configure(&client) else { return Ok(()) };
        let console = SharedConsole::new(DebugConsole::new(client.clone(), input));
        let (status, message) = ready
            .run(console, Some(Box::new(adapter)))
            .map_or_else(|it| it.into_parts(), |()| (0, String::new()));
        if !message.is_empty() {
            client.output("stderr", format!("{message}\n").as_bytes());
        }
        client.event("exited", json!({"exitCode": status}));
        client.event("terminated", Json::Null);
        let mut breakpoints = Breakpoints::default();
        while let Some(request) = client.next() {
            client.respond(&request, without_script(&request, &mut breakpoints, "it has ended"));
        }
        Ok(())
    }
}
