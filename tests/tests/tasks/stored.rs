//! Images with tasks, and a snapshot of one, as they were first written. They must open for ever.

use pmachine_compiler::Language;
use pmachine_core::{Event, TaskState};

use crate::{World, host, machine};

/// The snapshot is of `relay-slots.pmi`, after a poll at the time 1.
#[test]
fn the_stored_images_run_and_resume() {
    let (stack, slots) = (include_bytes!("stored/relay-stack.pmi"), include_bytes!("stored/relay-slots.pmi"));
    let today = pmachine_tests::image(include_str!("stored/relay.p"), Language::Pcode, true);
    let snapshot = include_bytes!("stored/relay-slots.snapshot");
    for (image, snapshot, expected) in [
        (&stack[..], None, "123"),
        (slots, None, "123"),
        (&today, None, "123"),
        (slots, Some(snapshot), "23"),
    ] {
        let (mut machine, mut world) = (machine(image.to_vec()), World { now: 9, ..World::default() });
        assert!(machine.program().unwrap().tasks().map(|task| task.name).eq(["count", "report"]));
        if let Some(snapshot) = snapshot {
            machine.restore(snapshot).unwrap();
            assert_eq!(
                [0, 1].map(|task| machine.task_state(task)),
                [TaskState::Import(0), TaskState::Awaiting]
            );
        }
        assert_eq!((host().poll(&mut machine, &mut world, 1000), &*world.text), (Ok(Event::Done), expected));
    }
}
