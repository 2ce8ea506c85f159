//! Each task's stack: its bound, its stated size, and the heap beside it.

use pmachine_core::{Event, RunError, Task, TrapKind};

use crate::{both_forms, host};

#[test]
fn the_bound_is_the_sum_of_the_stacks() {
    let text = "var total: integer;
        procedure work; var row: array[1..100] of integer; begin row[total + 1] := 1; yield; total := total + row[1] end;
        procedure a; task; begin work end;
        procedure b; task; begin work end;
        procedure c; task(30); begin end;
        exports total; begin total := 0 end.";
    both_forms(text, |machine, world| {
        let program = machine.program().unwrap();
        let [a, b, c] = Vec::from_iter(program.tasks().map(|task| task.cells))[..] else { panic!() };
        assert!((105..120).contains(&a) && a == b && c == 30, "{a} {b} {c}");
        let globals = program.store_bound().unwrap() - (a + b + c + 3 * Task::OWN_CELLS);
        assert!(globals < 10, "{globals}");
        assert_eq!((host().poll(machine, world, 1000), machine.get("total")), (Ok(Event::Done), Ok(2)));
        assert_eq!(Some(machine.peak_store()), program.store_bound());
    });
}

#[test]
fn passing_the_stated_cells_touches_no_neighbour() {
    let recursion = "function down(n, a, b: integer): integer; var row: array[0..2] of integer;
        begin row[n mod 3] := -1; down := down(n + 1, -1, -1) + row[0] end;";
    let allocation = "function down(n, a, b: integer): integer; var row: array[0..n] of integer;
        begin row[n] := -1; down := row[n] end;";
    for (routine, cells) in
        [recursion, allocation].into_iter().flat_map(|routine| (5..45).map(move |cells| (routine, cells)))
    {
        let text = format!(
            "{routine} procedure before; task; begin await(false) end;
            procedure deep; task({cells}); begin write(down(50, 1, 2)) end;
            procedure after; task; begin end;
            begin end."
        );
        both_forms(&text, |machine, world| {
            let program = machine.program().unwrap();
            let end =
                program.store_bound().unwrap() - Task::OWN_CELLS - program.tasks().last().unwrap().cells;
            assert_eq!(host().run(machine, world, 100), Ok(Event::Done));
            assert!(machine.wake());
            while machine.task() == Some(0) {
                machine.step().unwrap();
            }
            let before = machine.store().to_vec();
            let Err(RunError::Trap(trap)) = host().poll(machine, world, 1000) else { panic!("{text}") };
            assert_eq!((trap.kind(), machine.task()), (TrapKind::StoreOverflow, Some(1)));
            assert_eq!(machine.store()[end..], before[end..]);
            assert_eq!(machine.store()[..end - cells], before[..end - cells]);
        });
    }
}

#[test]
fn the_heap_stops_above_the_last_task() {
    let text = "var p: ^integer;
        procedure greedy; task; begin while true do begin new(p); p^ := -1; yield end end;
        procedure witness; task; var row: array[1..9] of integer; i: integer;
        begin for i := 1 to 9 do row[i] := i; while true do begin for i := 1 to 9 do assert(row[i] = i); yield end end;
        begin end.";
    both_forms(text, |machine, world| {
        let Err(RunError::Trap(trap)) = host().poll(machine, world, u32::MAX) else { panic!() };
        assert_eq!((trap.kind(), machine.task()), (TrapKind::StoreOverflow, Some(0)));
        assert!(machine.peak_store() > machine.store().len() - 5);
    });
}

#[test]
fn tasks_do_not_begin_on_the_heap() {
    let text = "var p: ^block; procedure a; task(1000); begin end; begin new(p) end.";
    both_forms(&format!("type block = array[1..1500] of integer; {text}"), |machine, world| {
        let Err(RunError::Trap(trap)) = host().poll(machine, world, u32::MAX) else { panic!() };
        assert_eq!((trap.kind(), machine.task()), (TrapKind::StoreOverflow, None));
    });
}
