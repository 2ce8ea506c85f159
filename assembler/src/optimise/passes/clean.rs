//! Removes what does nothing: unused values, parameters that are always given the same, branches
//! that always go one way, and blocks that only lead on.

use pmachine_core::isa::stack::{Add, Equ, Neq, Sub};

use crate::optimise::graph::{predecessors, sort_blocks};
use crate::optimise::ir::{BlockId, ENTRY, Edge, End, Exit, Function, Op, Place, Value};
use crate::pcode::Type;

/// Each round can uncover more, but seldom after this many.
const MAX_ROUNDS: usize = 6;

/// Leaves the blocks sorted, and no [`Op::Same`] in use.
pub fn clean(f: &mut Function) {
    sort_blocks(f);
    for _ in 0..MAX_ROUNDS {
        let mut changed = settle_parameters(f);
        sweep(f);
        changed |= decide_branches(f) | bypass_empty_blocks(f);
        sort_blocks(f);
        changed |= join_blocks(f);
        if !changed {
            return;
        }
        sort_blocks(f);
    }
    sweep(f);
}

/// Replaces each parameter that is given one value alone, apart from itself.
fn settle_parameters(f: &mut Function) -> bool {
    let (predecessors, mut changed) = (predecessors(f), false);
    // Inner loops come later, and hide that the parameters of outer ones are settled.
    for block in (1..f.blocks.len()).chain((1..f.blocks.len()).rev()) {
        for at in 0..f.blocks[block].parameters.len() {
            let parameter = f.blocks[block].parameters[at];
            let mut only = None;
            let settled = f[parameter].op == Op::Parameter
                && predecessors[block].iter().all(|&(from, index)| {
                    let given = f.resolve(f.blocks[from].exit.edges[index].args[at]);
                    given == parameter || *only.get_or_insert(given) == given
                });
            if let (true, Some(value)) = (settled, only) {
                f.replace(parameter, value);
                changed = true;
            }
        }
    }
    changed
}

/// Removes the instructions and parameters that nothing needs.
fn sweep(f: &mut Function) {
    let predecessors = predecessors(f);
    let (mut homes, mut work) = (vec![(ENTRY, 0); f.insts.len()], vec![]);
    for block in 0..f.blocks.len() {
        f.resolve_exit(block);
        work.extend(f.blocks[block].exit.operand);
        work.extend(f.blocks[block].insts.iter().filter(|&&value| f[value].is_needed()));
        for (at, parameter) in f.blocks[block].parameters.iter().enumerate() {
            homes[parameter.index()] = (block, at);
        }
    }
    work.extend(&f.blocks[ENTRY].parameters);
    let mut needed = vec![false; f.insts.len()];
    while let Some(value) = work.pop() {
        if !std::mem::replace(&mut needed[value.index()], true) {
            f.resolve_args(value);
            work.extend(&f[value].args);
            let (block, at) = homes[value.index()];
            work.extend(
                predecessors[block].iter().map(|&(from, index)| f.blocks[from].exit.edges[index].args[at]),
            );
        }
    }
    for (block, predecessors) in predecessors.iter().enumerate() {
        f.blocks[block].insts.retain(|value| needed[value.index()]);
        let mut parameters = std::mem::take(&mut f.blocks[block].parameters);
        for &(from, index) in predecessors {
            let mut kept = parameters.iter().map(|parameter| needed[parameter.index()]);
            f.blocks[from].exit.edges[index].args.retain(|_| kept.next() == Some(true));
        }
        parameters.retain(|parameter| needed[parameter.index()]);
        f.blocks[block].parameters = parameters;
    }
}

fn decide_branches(f: &mut Function) -> bool {
    let mut changed = false;
    for block in 0..f.blocks.len() {
        let mut exit = std::mem::take(&mut f.blocks[block].exit);
        // A branch tests for 0 itself.
        while let (End::Branch, Some(condition)) = (exit.end, exit.operand)
            && let Op::Binary(opcode @ (Equ::OPCODE | Neq::OPCODE), Type::Integer) = f[condition].op
            && let [value, Value::ZERO] = f[condition].args[..]
        {
            (exit.operand, changed) = (Some(value), true);
            if opcode == Equ::OPCODE {
                exit.edges.reverse();
            }
        }
        while let (End::Switch(low), Some(index)) = (exit.end, exit.operand)
            && let Some((inner, new_low, reversed)) = unshifted(f, index, low, exit.edges.len())
        {
            (exit.operand, exit.end, changed) = (Some(inner), End::Switch(new_low), true);
            if reversed {
                exit.edges.reverse();
            }
        }
        let taken = match (exit.end, exit.operand.and_then(|operand| f.as_constant(operand))) {
            (End::Branch, Some(condition)) => exit.edges.get(usize::from(condition == 0)),
            (End::Branch, None) if exit.edges[0] == exit.edges[1] => exit.edges.first(),
            (End::Switch(low), Some(index)) if index >= low => exit.edges.get(index.abs_diff(low) as usize),
            _ => None,
        };
        changed |= taken.is_some();
        f.blocks[block].exit = taken.map(|edge| Exit::jump(edge.clone(), exit.position)).unwrap_or(exit);
    }
    changed
}

/// For a switch on a value that is only negated or moved by a number: that value, the lowest that
/// the table then takes, and whether the table runs the other way.
fn unshifted(f: &Function, index: Value, low: i32, entries: usize) -> Option<(Value, i32, bool)> {
    let (inst, span) = (&f[index], entries as i32 - 1);
    let (inner, low, reversed) = match (inst.op, &inst.args[..]) {
        _ if inst.traps => return None,
        (Op::Binary(Sub::OPCODE, _), &[Value::ZERO, inner]) => (inner, (low + span).checked_neg()?, true),
        (Op::Binary(Add::OPCODE, _), &[inner, by]) => (inner, low.checked_sub(f.as_constant(by)?)?, false),
        (Op::Offset(Place { variable: None, offset, .. }), &[inner]) => {
            (inner, low.checked_sub(offset)?, false)
        }
        _ => return None,
    };
    low.checked_add(span).map(|_| (inner, low, reversed))
}

/// Gives the predecessors of a block with no instructions its exit.
fn bypass_empty_blocks(f: &mut Function) -> bool {
    let counts = f.use_counts();
    let is_empty = |block: BlockId| {
        let block = &f.blocks[block];
        let stays_inside = |&parameter: &Value| {
            block.exit.uses().filter(|&used| used == parameter).count() == counts[parameter.index()] as usize
        };
        let simple_exit = matches!(block.exit.end, End::Jump | End::Branch | End::Return);
        block.insts.is_empty() && simple_exit && block.parameters.iter().all(stays_inside)
    };
    let (empty, mut changed) = (Vec::from_iter((0..f.blocks.len()).map(is_empty)), false);
    // Later blocks first, so that a chain is bypassed at once.
    for from in (0..f.blocks.len()).rev() {
        for index in 0..f.blocks[from].exit.edges.len() {
            let Edge { to, ref args } = f.blocks[from].exit.edges[index];
            if !empty[to] || to <= from {
                continue;
            }
            let (mut exit, parameters) = (f.blocks[to].exit.clone(), &f.blocks[to].parameters);
            let tests_parameter = exit.operand.is_some_and(|operand| parameters.contains(&operand));
            for used in exit.uses_mut() {
                *used =
                    parameters.iter().position(|parameter| parameter == used).map_or(*used, |at| args[at]);
            }
            let known = exit.operand.and_then(|operand| f.as_constant(operand));
            let own = &mut f.blocks[from].exit;
            match (exit.end, known) {
                (End::Jump, _) => own.edges[index] = exit.edges.swap_remove(0),
                (End::Branch, Some(condition)) => {
                    own.edges[index] = exit.edges.swap_remove((condition == 0).into())
                }
                (End::Return, _) if own.end == End::Jump => *own = exit,
                (End::Branch, _) if own.end == End::Jump && tests_parameter => *own = exit,
                _ => continue,
            }
            changed = true;
        }
    }
    changed
}

/// Appends to a block the one that it jumps to, if nothing else does.
fn join_blocks(f: &mut Function) -> bool {
    let (predecessors, mut changed) = (predecessors(f), false);
    for block in 0..f.blocks.len() {
        while let Exit { end: End::Jump, ref edges, .. } = f.blocks[block].exit
            && predecessors[edges[0].to].len() == 1
        {
            let Edge { to, args } = edges[0].clone();
            let next = std::mem::take(&mut f.blocks[to]);
            next.parameters.into_iter().zip(args).for_each(|(parameter, arg)| f.replace(parameter, arg));
            f.blocks[block].insts.extend(next.insts);
            (f.blocks[block].exit, changed) = (next.exit, true);
        }
    }
    changed
}
