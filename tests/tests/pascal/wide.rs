//! Arithmetic of 64 bits, on operands of any size, against Rust's.

use pmachine_compiler::Dialect;
use pmachine_tests::{Dice, End, Run, for_all, same};

use crate::compile;

const TYPES: [(&str, i128, i128); 5] = [
    ("int64", i64::MIN as i128, i64::MAX as i128),
    ("qword", 0, u64::MAX as i128),
    ("integer", i32::MIN as i128, i32::MAX as i128),
    ("cardinal", 0, u32::MAX as i128),
    ("byte", 0, 255),
];

/// One of the first `kinds` types, and a value of it that is often near an edge.
fn operand(dice: &mut Dice, kinds: usize) -> String {
    let (name, least, greatest) = TYPES[dice.below(kinds)];
    let bits = (0..4).fold(0, |bits, _| bits << 16 | dice.below(1 << 16) as i128);
    let size = if dice.below(2) == 0 {
        bits >> dice.below(64)
    } else {
        (1 << dice.below(65)) + dice.below(3) as i128 - 1
    };
    let value = if least < 0 && dice.below(2) == 0 { -size } else { size };
    format!("{name} {}", value.clamp(least, greatest))
}

/// A type and a value, an operator, and another type and value. One of the types is long.
fn operation(dice: &mut Dice) -> String {
    let operators = ["+", "-", "*", "div", "mod", "<", "=", ">=", "and", "or", "xor", "shl", "shr"];
    let operator = operators[dice.below(operators.len())];
    let (long, other) = (operand(dice, 2), operand(dice, TYPES.len()));
    match operator.starts_with("sh") || dice.below(2) == 0 {
        true => format!("{long} {operator} {other}"),
        false => format!("{other} {operator} {long}"),
    }
}

/// The exact result, if there is one.
fn expected(x: i128, operator: &str, y: i128, is_unsigned: bool) -> Option<String> {
    let bits = |value: i128| Some(if is_unsigned { (value as u64).into() } else { (value as i64).into() });
    let value: Option<i128> = match operator {
        "<" => return Some((x < y).to_string().to_uppercase()),
        "=" => return Some((x == y).to_string().to_uppercase()),
        ">=" => return Some((x >= y).to_string().to_uppercase()),
        "+" => Some(x + y),
        "-" => Some(x - y),
        "*" => x.checked_mul(y),
        "div" => x.checked_div(y),
        "mod" => (y > 0).then(|| x.rem_euclid(y)),
        "and" => bits(x & y),
        "or" => bits(x | y),
        "xor" => bits(x ^ y),
        "shl" => bits((x as u64).wrapping_shl(y as u32).into()),
        _ => bits((x as u64).wrapping_shr(y as u32).into()),
    };
    value.map(|value| value.to_string())
}

#[test]
fn an_operation_gives_the_exact_result_or_traps() {
    for_all(150, operation, |text| {
        let [left, x, operator, right, y] = text.split(' ').collect::<Vec<_>>()[..] else { return Ok(()) };
        let (a, b): (i128, i128) = (x.parse().unwrap(), y.parse().unwrap());
        let is_unsigned = left == "qword" || right == "qword" && !operator.starts_with("sh");
        let exact = expected(a, operator, b, is_unsigned);
        // With a `qword`, what is negative may trap, and so may the other operand if that is then taken as signed.
        let (_, least, greatest) = TYPES[usize::from(is_unsigned)];
        let is_signed_left = matches!(left, "int64" | "integer") && matches!(operator, "-" | "div" | "mod");
        let greatest = if is_signed_left { TYPES[0].2 } else { greatest };
        let numbers = [Some(a), Some(b), exact.as_ref().and_then(|it| it.parse().ok())];
        let is_arithmetic = matches!(operator, "+" | "-" | "*" | "div" | "mod");
        let may_trap = exact.is_none()
            || is_arithmetic && numbers.into_iter().flatten().any(|it| it < least || it > greatest);
        for (kind, optimise) in [("var", false), ("var", true), ("{$J-} const", false)] {
            let program =
                format!("{kind} x: {left} = {x}; y: {right} = {y}; begin write(x {operator} y) end.");
            let outcome = Run::default()
                .image(&compile(&program, Dialect::Extended, optimise).map_err(|it| it.to_string())?);
            if !(may_trap && matches!(outcome.end, End::Trap(..))) {
                same((&program, Some(outcome.output)), ("Rust", exact.clone()))?;
            }
        }
        Ok(())
    });
}
