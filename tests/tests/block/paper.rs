//! The two examples of Lao's paper, and the traces of its Appendices A and B.

use pmachine_compiler::block::distributed::{Code, Instruction, Node};

use crate::lao::display_machine::{self, Control};
use crate::{all_agree, distributed, file, run};

/// The instructions that the machine goes through, named as in the appendices. Those are for section 6,
/// whose display has an element for each location: `before` is how many come before each level.
fn trace(text: &str, before: &[usize]) -> Vec<String> {
    let code = distributed(text);
    let mut trace = vec![];
    display_machine::run(&code, &[], |control| trace.push(name(&code, control, before)));
    trace
}

fn name(code: &Code, control: Control, before: &[usize]) -> String {
    let node = match control {
        Control::Wloop(_) => return "wloop".into(),
        Control::Function(function) => return format!("function {}", code.arity(function)),
        Control::Sequence(at) => code[at],
    };
    match node {
        Node::S(Instruction::Act(action, _), _) => action.to_string(),
        Node::S(Instruction::Selec(frame, offset), _) => {
            format!("selec {}", before[code[frame].level - 1] + offset + 1)
        }
        Node::S(Instruction::MkFun(function), _) => {
            format!("mk-fun {}", code[code[function].frame].level - 1)
        }
        Node::S(label, _) => panic!("the paper has no {label:?}"),
        Node::Block { frame, .. } => format!("block {}", code[frame].locations.len()),
        Node::Wloop { .. } => "S wloop".into(),
        Node::Wtest(_) => "wtest".into(),
        Node::Test(..) => "test".into(),
        // Section 6 counts the parameters that are left; section 7, those that are done.
        Node::Pass(offset, _) => format!("pass {}", code.arity(Default::default()) + 1 - offset),
        Node::Return => "return".into(),
        Node::ReleaseBlock(n) => format!("release-block {n}"),
        Node::ReleaseFun(n) => format!("release-fun {n}"),
    }
}

fn check(path: &str, output: &str, before: &[usize], appendix: &str) {
    let text = file(path);
    assert_eq!(run(&text, "", true).output, output);
    all_agree(&text, &[]).unwrap();
    assert_eq!(trace(&text, before), appendix.split(',').map(str::trim).collect::<Vec<_>>());
}

#[test]
fn example_1_follows_appendix_a() {
    let appendix = "block 2, block 1, selec 3, const 1, store, S wloop,
        wloop, selec 3, fetch, unpred positive?, wtest, selec 3, selec 3, fetch, unop minus1, store, return,
        wloop, selec 3, fetch, unpred positive?, wtest,
        selec 2, selec 3, fetch, store, release-block 1,
        selec 1, selec 2, fetch, store, selec 1, fetch, do-print, release-block 2, return";
    check("examples/scope.blk", "0\n", &[0, 2], appendix);
}

#[test]
fn example_2_follows_appendix_b() {
    let appendix = "block 1, selec 1, const 1, store, selec 1, mk-fun 0, check 2, selec 1, selec 1, apply 2,
        function 2, pass 2, E-pass, pass 1, selec 2, fetch, unpred zero?, test,
        selec 1, selec 2, fetch, mk-fun 0, check 2, selec 2, fetch, unop minus1, selec 3, apply 2,
        function 2, pass 2, E-pass, pass 1, selec 2, fetch, unpred zero?, test,
        selec 1, const 1, store, selec 3, const 0, store, I-pass, fetch, release-fun 3,
        binop times, store, I-pass, fetch, release-fun 3,
        store, selec 1, fetch, do-print, release-block 1, return";
    check("examples/factorial.blk", "1\n", &[0], appendix);
}

#[test]
fn the_other_examples_print_what_they_say() {
    assert_eq!(run(&file("examples/man-or-boy.blk"), "", true).output, "-67\n");
    assert_eq!(run(&file("examples/factor.blk"), "91 97 4 1", true).output, "7\n97\n2\n");
    all_agree(&file("examples/factor.blk"), &[91, 97, 4, 1]).unwrap();
}
