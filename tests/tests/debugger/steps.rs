//! Breakpoints and steps.

use pmachine_debugger::{Goal, Stop};

use crate::{Run, open};

impl Run<'_> {
    /// The line at which a step of what is running ends.
    fn take(&mut self, goal: Goal) -> Option<u32> {
        self.stepper.set_goal(&self.debugger, &self.machine, self.machine.task(), goal);
        self.go().map(|_| self.line())
    }

    fn value(&self, task: Option<usize>, text: &str) -> String {
        let inspector = self.debugger.inspect(&self.machine);
        inspector.text(&inspector.evaluate(&inspector.frames(task)[0], text).unwrap())
    }
}

fn lines_by(name: &str, goal: Goal) -> Vec<u32> {
    let (script, _) = open(name, 2);
    let mut run = Run::new(&script);
    let first = run.take(Goal::AnyLine);
    first.into_iter().chain(std::iter::from_fn(|| run.take(goal))).collect()
}

/// What an expression is at each stop.
fn hits(line: u32, condition: Option<&str>, expression: &str) -> Vec<String> {
    let (script, _) = open("flow.pas", 2);
    let mut run = Run::new(&script);
    run.stepper.add_breakpoint(&run.debugger, script.name(), line, condition).unwrap();
    std::iter::from_fn(|| run.go().map(|_| run.value(None, expression))).collect()
}

const TO_THE_CALL: [u32; 21] =
    [17, 18, 19, 20, 18, 19, 22, 18, 23, 24, 23, 24, 23, 25, 27, 30, 31, 30, 31, 32, 33];

#[test]
fn stepping_over_comes_to_each_line_as_a_reader_would() {
    assert_eq!(lines_by("flow.pas", Goal::Over), [&TO_THE_CALL[..], &[34, 35]].concat());
}

#[test]
fn stepping_in_follows_recursion_and_skips_the_library() {
    let calls = [5, 6, 9, 5, 6, 9, 5, 6, 7, 10, 9, 10, 9, 10, 33, 34, 35];
    assert_eq!(lines_by("flow.pas", Goal::In), [&TO_THE_CALL[..], &calls].concat());
}

#[test]
fn stepping_over_and_out_keep_to_the_frame_in_a_recursion() {
    let (script, _) = open("flow.pas", 2);
    let mut run = Run::new(&script);
    run.stepper.add_breakpoint(&run.debugger, script.name(), 9, Some("n = 2")).unwrap();
    assert_eq!(run.go(), Some(Stop::Breakpoint(1)));
    assert_eq!((run.take(Goal::Over), run.value(None, "fact")), (Some(10), "2".into()));
    assert_eq!((run.take(Goal::Out), run.value(None, "n")), (Some(9), "3".into()));
    assert_eq!((run.take(Goal::Out), run.take(Goal::Out)), (Some(33), None));
}

#[test]
fn a_breakpoint_is_hit_once_each_time_that_its_line_runs() {
    assert_eq!(hits(19, None, "i"), ["1", "2"]);
    assert_eq!(hits(23, None, "sum"), ["3", "4", "5"]);
    assert_eq!(hits(25, None, "sum"), ["5"]);
    assert_eq!(hits(32, None, "sum"), ["-1", "0", "2"]);
    assert_eq!(hits(9, None, "n"), ["3", "2"]);
    // On a heading it moves to the `begin`, where the frame is ready.
    assert_eq!(hits(4, None, "n + fact"), ["3", "2", "1"]);
    assert_eq!(hits(6, Some("odd(n)"), "n"), ["3", "1"]);
}

#[test]
fn a_wrong_breakpoint_is_refused_or_stops_with_its_cause() {
    let (script, _) = open("flow.pas", 2);
    let mut run = Run::new(&script);
    let mut add = |line, condition| run.stepper.add_breakpoint(&run.debugger, script.name(), line, condition);
    assert!(add(36, None).unwrap_err().ends_with("flow.pas has no code from line 36 on"));
    assert_eq!(add(6, Some("n =")).unwrap_err(), "expected a value, found the end");
    assert_eq!(add(6, Some("n")), Ok((1, 6)));
    assert_eq!(run.go(), Some(Stop::BadCondition(1, "a condition must be a boolean, not an integer".into())));
    run.stepper.clear_breakpoints(&run.debugger, script.name());
    assert_eq!(run.go(), None);
}

#[test]
fn a_step_stays_in_its_task_until_that_ends() {
    assert_eq!(lines_by("turns.pas", Goal::Over), [20, 21, 22, 6, 7, 8, 9, 10, 17, 18]);
}

#[test]
fn a_task_that_waits_has_its_frames_and_can_be_stepped() {
    let (script, _) = open("turns.pas", 2);
    let mut run = Run::new(&script);
    run.stepper.add_breakpoint(&run.debugger, script.name(), 15, None).unwrap();
    run.go().unwrap();
    let frames = |task| {
        Vec::from_iter(
            run.debugger
                .inspect(&run.machine)
                .frames(task)
                .into_iter()
                .map(|it| (it.procedure, it.place.unwrap().1)),
        )
    };
    assert_eq!(
        [frames(None), frames(Some(0)), frames(Some(1))],
        [vec![], vec![("first".into(), 8)], vec![("second".into(), 15)]]
    );
    assert_eq!(run.value(Some(0), "mine"), "1");
    run.stepper.set_goal(&run.debugger, &run.machine, Some(0), Goal::Over);
    assert_eq!((run.go(), run.line(), run.machine.task()), (Some(Stop::Goal), 9, Some(0)));
}

#[test]
fn a_loop_over_a_set_has_a_round_for_each_member() {
    assert_eq!(lines_by("members.pas", Goal::Over), [18, 19, 20, 19, 20, 21, 22]);
    let (script, _) = open("members.pas", 2);
    let mut run = Run::new(&script);
    run.stepper.add_breakpoint(&run.debugger, script.name(), 19, None).unwrap();
    assert_eq!(std::iter::from_fn(|| run.go()).count(), 3);
}
