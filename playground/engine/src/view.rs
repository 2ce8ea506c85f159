//! All that the page shows of a run at one moment.

use pmachine_assembler::diagnostic::printable;
use pmachine_core::format::section;
use serde::Serialize;

use crate::author::Author;
use crate::journey::Motion;
use crate::meaning::Meaning;
use crate::picture::Picture;
use crate::run::{Ending, Voice};
use crate::session::Session;

/// So many bytes of the transcript are shown while the program runs. Otherwise all that is kept is.
const GLIMPSE: usize = 4096;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Status {
    Paused,
    Running,
    Breakpoint,
    Waiting,
    Done,
    Trapped,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Fault {
    message: String,
    /// With the backtrace, as the command prints it.
    report: String,
    advice: Option<&'static str>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Console {
    /// How many bytes came before.
    left_out: u64,
    parts: Vec<(Voice, String)>,
    lines_ahead: usize,
    is_closed: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct View {
    status: Status,
    steps: u64,
    /// The fewest steps that the run can go back to.
    earliest: u64,
    line: Option<u32>,
    /// The number of the instruction at hand.
    instruction: Option<usize>,
    /// Whether that is a call of the run-time library, in which the run stands.
    is_in_library: bool,
    meaning: Option<Meaning>,
    task: Option<String>,
    fault: Option<Fault>,
    console: Console,
    picture: Picture,
    /// Whether the user has opened any folds.
    is_unfolded: bool,
}

impl View {
    pub fn of(session: &mut Session<'_>) -> Self {
        let keyboard = session.loaded.run.keyboard();
        let (lines_ahead, is_closed) = (keyboard.lines_ahead(), keyboard.is_closed());
        let (loaded, state, call) = (&session.loaded, session.loaded.run.now(), session.library_call());
        let offset = call.map(|(offset, _)| offset).or(loaded.offset());
        let status = match state.ending {
            Some(Ending::Done) => Status::Done,
            Some(_) => Status::Trapped,
            None if session.journey.motion == Motion::UnderWay => Status::Running,
            None if state.waits_for_input() => Status::Waiting,
            None if session.journey.motion == Motion::AtBreakpoint => Status::Breakpoint,
            None => Status::Paused,
        };
        let is_running = matches!(status, Status::Running);
        let (left_out, parts) = state.transcript.last(if is_running { GLIMPSE } else { usize::MAX });
        let code = loaded.program.section(section::CODE).unwrap_or_default();
        let Author { listing, course } = &*loaded.author;
        let meaning = |at: u32| match course {
            Some(_) => listing.instruction(at).map(|text| Meaning::of_course(printable(&text))),
            None => Meaning::of(code.get(at as usize..)?, printable(&listing.instruction(at)?)),
        };
        let fault = state.report().map(|report| Fault {
            report: report.to_string(),
            message: report.message,
            advice: state.advice(),
        });
        Self {
            status,
            steps: state.steps,
            earliest: loaded.run.earliest(),
            line: loaded.line(),
            is_in_library: call.is_some(),
            instruction: offset.and_then(|offset| listing.number(offset)),
            meaning: offset.and_then(meaning),
            task: state
                .machine
                .task()
                .and_then(|task| loaded.program.tasks().nth(task))
                .map(|it| it.name.into()),
            fault,
            console: Console { left_out, parts, lines_ahead, is_closed },
            picture: Picture::of(session, session.before.as_ref().filter(|_| !is_running)),
            is_unfolded: !session.opened.is_empty(),
        }
    }
}
