//! A schedule runs a script's tasks between its ticks, and holds them to the same limits.

use pmachine_core::Program;
use pmachine_update::{Progress, Setting, Update};

use crate::product::{Product, pascal};
use crate::{assert_has, new_product};

fn script(routines: &str, exports: &str) -> Vec<u8> {
    pascal(&format!(
        "procedure work(ms: integer); external; procedure sleep_until(ms: integer); external;
         var n, level: integer; {routines} exports n, level{exports}; begin n := 0; level := 5 end."
    ))
}

fn get(product: &mut Product, name: &str) -> i32 {
    product.run_for(1000);
    while product.device.machine().is_none() {
        product.turn();
    }
    product.device.machine().unwrap().get(name).unwrap()
}

#[test]
fn tasks_alone_are_confirmed_may_wait_for_long_and_answer_a_handler() {
    let routines = "procedure sleeper; task; begin sleep_until(maxint) end;
        procedure counter; task; begin while true do begin await(level = 0); level := 5; n := n + 1 end end;
        procedure press; begin level := 0 end;";
    let mut product = new_product();
    assert_eq!(product.update(&script(routines, ", press")).unwrap().update, Update::Confirmed);
    product.run_for(20_000);
    assert!(product.schedule.raise("press") && !product.schedule.raise("press"));
    assert_eq!(get(&mut product, "n"), 1);
    assert!(product.schedule.raise("absent"));
    assert_eq!((get(&mut product, "n"), product.device.crash()), (1, None));
    assert!((0..5).any(|_| product.turn() == Progress::Waiting));
}

#[test]
fn ticks_that_follow_each_other_closely_do_not_starve_the_tasks() {
    let routines = "procedure tick; begin work(200); level := 0 end;
        procedure counter; task; begin while true do begin await(level = 0); level := 5; n := n + 1 end end;";
    let mut product = new_product();
    assert_eq!(product.update(&script(routines, ", tick")).unwrap().update, Update::Confirmed);
    assert!(get(&mut product, "n") >= 3);
}

#[test]
fn tasks_begin_with_the_stored_settings() {
    let mut product = new_product();
    product.update(&script("procedure first; task; begin n := level end;", "")).unwrap();
    product.device.set(&mut product.flash, "level", Some(Setting::Integer(7))).unwrap();
    assert_eq!(get(&mut crate::reset(), "n"), 7);
}

#[test]
fn a_task_that_overruns_or_traps_is_named_and_never_confirmed() {
    for (statement, cause) in [
        ("while true do yield", "task bad: out of fuel: the tasks may use 1000 units"),
        ("while true do begin work(1000); yield end", "task bad: out of time"),
        ("level := 1 div n", "task bad: division by zero"),
    ] {
        let (mut product, image) =
            (new_product(), script(&format!("procedure bad; task; begin {statement} end;"), ""));
        assert_eq!(product.update(&image).unwrap().update, Update::RolledBack, "{statement}");
        assert_has(product.device.crash().unwrap().message(), cause);
    }
}

#[test]
fn a_crash_keeps_where_the_other_tasks_were() {
    let routines = "procedure ended; task; begin end;
        procedure waiting; task; begin await(n > 0) end;
        procedure bad; task; begin level := 1 div n end;
        procedure fresh; task; begin end;";
    let (mut product, image) = (new_product(), script(routines, ""));
    assert_eq!(product.update(&image).unwrap().update, Update::RolledBack);
    let crash = crate::reset().anyone().crash().unwrap().unwrap();
    let entries = Vec::from_iter(Program::load(&image).unwrap().tasks().map(|task| task.entry));
    let task_at = |offset: &u32| entries.iter().rposition(|entry| entry <= offset).unwrap();
    let [own, others] =
        [crash.backtrace(), crash.other_tasks()].map(|it| Vec::from_iter(it.iter().map(task_at)));
    assert_eq!((own, others, crash.depth()), (vec![2], vec![1, 3], 1));
}
