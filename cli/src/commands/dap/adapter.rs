//! The adapter while there is a script: when it stops, and how it goes on.

use std::rc::Rc;

use pmachine_assembler::diagnostic::printable;
use pmachine_compiler::Listing;
use pmachine_core::TaskState;
use pmachine_debugger::{Debugger, Goal, Machine, Stepper, Stop};
use pmachine_desktop::{Checker, Observer, Script, TrapReport};
use serde_json::{Value as Json, json};

use super::breakpoints::Breakpoints;
use super::launch::Launch;
use super::request::{Reply, Request};
use super::sources::Sources;
use super::stack::{self, Handles};
use super::wire::Client;

/// The requests that need a machine.
pub const COMMANDS: [&str; 13] = [
    "continue",
    "disassemble",
    "evaluate",
    "exceptionInfo",
    "next",
    "pause",
    "scopes",
    "setExpression",
    "setVariable",
    "stackTrace",
    "stepIn",
    "stepOut",
    "variables",
];

/// Output is sent after so many instructions, if not before.
const FLUSH_EVERY: u16 = u16::MAX;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Running,
    Stopped,
    /// The client has had enough.
    Ending,
}

pub struct Adapter {
    client: Rc<Client>,
    pub(super) script: &'static Script,
    pub(super) debugger: Debugger,
    pub(super) listing: Listing<'static>,
    pub(super) sources: Sources,
    pub(super) breakpoints: Breakpoints,
    pub(super) handles: Handles,
    stepper: Stepper,
    state: State,
    /// What the client is told when the stepper's goal is reached.
    reason: &'static str,
    /// The trap that it has stopped at.
    trap: Option<TrapReport>,
    stops_on_entry: bool,
    has_snapshot: bool,
    is_debugging: bool,
    until_flush: u16,
}

impl Adapter {
    pub fn new(client: Rc<Client>, launch: &Launch, mut breakpoints: Breakpoints) -> Self {
        let (script, &Launch { stops_on_entry, has_snapshot, is_debugging, .. }) =
            (launch.ready.script(), launch);
        let (debugger, mut stepper) = (Debugger::new(&script.program()), Stepper::default());
        let sources = Sources::new(script, &debugger);
        for breakpoint in breakpoints.place_early((&debugger, &sources, &mut stepper)) {
            client.event("breakpoint", json!({"reason": "changed", "breakpoint": breakpoint}));
        }
        let lack = match (debugger.has_lines(), debugger.is_optimised()) {
            (false, _) => {
                "is stripped, so it has no lines or variables; launch its source, or the image as it was before `--strip`"
            }
            (_, true) => {
                "is optimised, so it has only the globals that it keeps in STORE, and its lines may come in another order"
            }
            _ => "",
        };
        if is_debugging && !lack.is_empty() {
            client.output("console", format!("{} {lack}.\n", printable(script.name())).as_bytes());
        }
        let (handles, state) = (Handles::default(), State::Running);
        let (reason, trap, until_flush) = ("entry", None, FLUSH_EVERY);
        Self {
            client,
            script,
            debugger,
            listing: script.listing(),
            sources,
            breakpoints,
            handles,
            stepper,
            state,
            reason,
            trap,
            stops_on_entry,
            has_snapshot,
            is_debugging,
            until_flush,
        }
    }

    /// Serves a request that needs no machine.
    pub fn serve_before_start(&mut self, request: &Request) -> Reply {
        match request.command.as_str() {
            "setBreakpoints" => self
                .breakpoints
                .set(request.arguments(), Some((&self.debugger, &self.sources, &mut self.stepper))),
            "threads" => Ok(stack::threads(self.script, |_| true)),
            "disconnect" | "terminate" => {
                self.state = State::Ending;
                Ok(Json::Null)
            }
            _ => super::without_script(
                request,
                &mut self.breakpoints,
                "it starts only after `configurationDone`",
            ),
        }
    }

    fn serve<'a>(&mut self, request: &Request, machine: &mut Machine<'a>, checker: Option<&mut Checker<'a>>) {
        let arguments = request.arguments();
        let reply = match request.command.as_str() {
            "continue" => self.resume(request, machine, Goal::Breakpoint, Goal::Breakpoint),
            "next" => self.resume(request, machine, Goal::Over, Goal::InstructionOver),
            "stepIn" => self.resume(request, machine, Goal::In, Goal::Instruction),
            "stepOut" => self.resume(request, machine, Goal::Out, Goal::Out),
            "pause" => {
                if self.state == State::Running {
                    self.stepper.set_goal(&self.debugger, machine, machine.task(), Goal::AnyLine);
                    self.reason = "pause";
                }
                Ok(Json::Null)
            }
            "threads" => Ok(stack::threads(self.script, |task| machine.task_state(task) != TaskState::Ended)),
            "stackTrace" => self.stack_trace(machine, arguments),
            "scopes" => self.scopes(machine, arguments),
            "variables" => self.variables(machine, arguments),
            "evaluate" => self.evaluate(machine, arguments),
            "setVariable" | "setExpression" => self.assign(machine, checker, request),
            "disassemble" => self.disassemble(arguments),
            "exceptionInfo" => {
                self.trap.as_ref().map(exception).ok_or("the script has not stopped at a trap".into())
            }
            _ => self.serve_before_start(request),
        };
        self.client.respond(request, reply);
    }

    fn resume(
        &mut self,
        request: &Request,
        machine: &Machine<'_>,
        by_line: Goal,
        by_instruction: Goal,
    ) -> Reply {
        let goal = if request.arguments().optional("granularity")? == Some("instruction") {
            by_instruction
        } else {
            by_line
        };
        let task =
            if goal == Goal::Breakpoint { None } else { stack::task_of(self.script, request.arguments())? };
        if self.state == State::Running && goal != Goal::Breakpoint {
            return Err("the script is running; pause it first".into());
        }
        self.stepper.set_goal(&self.debugger, machine, task, goal);
        (self.state, self.reason) = (State::Running, "step");
        Ok(if goal == Goal::Breakpoint { json!({"allThreadsContinued": true}) } else { Json::Null })
    }

    /// Tells the client why the script stands still, and serves it until it lets that go on.
    fn stand<'a>(&mut self, mut why: Json, machine: &mut Machine<'a>, mut checker: Option<&mut Checker<'a>>) {
        let is_waiting = |&task: &usize| machine.task_backtrace(task).next().is_some();
        let is_idle = machine.backtrace().next().is_none();
        let task =
            machine.task().or((0..self.script.program().tasks().len()).filter(|_| is_idle).find(is_waiting));
        (why["threadId"], why["allThreadsStopped"]) = (stack::thread_of(task).into(), true.into());
        self.client.event("stopped", why);
        self.state = State::Stopped;
        while self.state == State::Stopped {
            match self.client.next() {
                Some(request) => self.serve(&request, machine, checker.as_deref_mut()),
                None => self.state = State::Ending,
            }
        }
        self.handles.expire();
    }

    #[cold]
    fn attend<'a>(&mut self, machine: &mut Machine<'a>, checker: Option<&mut Checker<'a>>) {
        self.until_flush = FLUSH_EVERY;
        self.client.flush();
        if let Some(request) = self.client.poll() {
            self.serve(&request, machine, checker);
        } else if self.client.has_left() {
            self.state = State::Ending;
        }
    }

    #[cold]
    fn stop<'a>(&mut self, stop: Stop, machine: &mut Machine<'a>, checker: Option<&mut Checker<'a>>) {
        if let Stop::BadCondition(_, cause) = &stop {
            let text = format!("The breakpoint's condition has no value: {}\n", printable(cause));
            self.client.output("console", text.as_bytes());
        }
        let why = match stop {
            Stop::Breakpoint(number) | Stop::BadCondition(number, _) => {
                json!({"reason": "breakpoint", "hitBreakpointIds": self.breakpoints.id(number).as_slice()})
            }
            Stop::Goal => json!({"reason": self.reason}),
        };
        self.stand(why, machine, checker);
    }
}

fn exception(report: &TrapReport) -> Json {
    let details = json!({"message": report.message, "stackTrace": report.to_string()});
    let id = report.kind.map_or("fuel", |kind| kind.name());
    json!({"exceptionId": id, "description": report.message, "breakMode": "always", "details": details})
}

impl Observer for Adapter {
    fn is_stepping(&self) -> bool {
        true
    }

    #[inline]
    fn before<'a>(&mut self, machine: &mut Machine<'a>, mut checker: Option<&mut Checker<'a>>) -> bool {
        self.until_flush -= 1;
        if self.until_flush == 0 || self.client.has_mail() {
            self.attend(machine, checker.as_deref_mut());
        }
        while self.is_debugging
            && self.state == State::Running
            && let Some(stop) = self.stepper.check(&self.debugger, machine)
        {
            self.stop(stop, machine, checker.as_deref_mut());
        }
        self.state != State::Ending
    }

    /// While all that runs waits for the host, there is no line to come to.
    fn waiting<'a>(&mut self, machine: &mut Machine<'a>, mut checker: Option<&mut Checker<'a>>) -> bool {
        self.attend(machine, checker.as_deref_mut());
        if self.reason == "pause" && self.state == State::Running && self.is_debugging {
            self.stand(json!({"reason": "pause"}), machine, checker);
        }
        self.state != State::Ending
    }

    fn started<'a>(&mut self, machine: &mut Machine<'a>, checker: Option<&mut Checker<'a>>) {
        if self.has_snapshot && self.is_debugging && self.state == State::Running {
            self.stepper.stand(machine);
            self.stand(json!({"reason": "entry", "description": "Paused at the snapshot"}), machine, checker);
        } else if self.stops_on_entry {
            self.stepper.set_goal(&self.debugger, machine, None, Goal::AnyLine);
        }
    }

    fn trapped<'a>(
        &mut self,
        machine: &mut Machine<'a>,
        checker: Option<&mut Checker<'a>>,
        report: &TrapReport,
    ) {
        if self.is_debugging && self.state == State::Running && !self.breakpoints.ignores_traps {
            self.trap = Some(report.clone());
            self.stand(
                json!({"reason": "exception", "description": "Paused at a trap", "text": report.message}),
                machine,
                checker,
            );
            self.trap = None;
        }
    }
}
