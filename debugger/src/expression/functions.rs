//! The built-in functions that an expression may call, and the operators that take one value.

use super::operators::{integer, real, rounded};
use crate::datum::{Datum, Kind};
use crate::place::{Held, Value};
use crate::{Inspector, Outcome};

const OPERATORS: [&str; 3] = ["-", "+", "not"];
const NAMES: [&str; 19] = [
    "abs", "arctan", "assigned", "chr", "cos", "exp", "high", "length", "ln", "low", "odd", "ord", "pred",
    "round", "sin", "sqr", "sqrt", "succ", "trunc",
];

pub struct Function(&'static str);

pub fn named(name: &str) -> Outcome<Function> {
    let found = OPERATORS.into_iter().chain(NAMES).find(|known| known.eq_ignore_ascii_case(name));
    found
        .map(Function)
        .ok_or_else(|| format!("`{name}` cannot be called here; the functions are {}", NAMES.join(", ")))
}

impl Function {
    pub fn apply(&self, inspector: &Inspector<'_>, argument: &Value) -> Outcome<Datum> {
        let name = self.0;
        if let Held::Place(place) = &argument.0 {
            let of_array = inspector.array(place).map(|it| (it.index, it.low.into(), it.high.into()));
            match (name, of_array.or(inspector.debugger.ordinal(place.ty))) {
                ("low", Some((kind, low, _))) => return Ok(Datum::Ordinal(kind, low)),
                ("high", Some((kind, _, high))) => return Ok(Datum::Ordinal(kind, high)),
                ("length", Some((_, low, high))) if of_array.is_some() => {
                    return integer(Some((high - low + 1).max(0)));
                }
                _ => {}
            }
        }
        let datum = inspector.read(argument)?;
        match (name, &datum) {
            ("not", &Datum::Ordinal(Kind::Boolean, truth)) => Ok(Datum::boolean(truth == 0)),
            ("ord", &Datum::Ordinal(_, number)) => integer(Some(number)),
            ("succ" | "pred", &Datum::Ordinal(kind, number)) => {
                let next = number + if name == "succ" { 1 } else { -1 };
                match kind {
                    Kind::Integer => integer(Some(next)),
                    Kind::Boolean if matches!(next, 0 | 1) => Ok(Datum::Ordinal(kind, next)),
                    Kind::Char if matches!(next, 0..=255) => Ok(Datum::Ordinal(kind, next)),
                    _ if inspector.name_of(kind, next).is_some() => Ok(Datum::Ordinal(kind, next)),
                    _ => Err(format!("{} has no `{name}`", inspector.datum_text(&datum))),
                }
            }
            ("assigned", Datum::Pointer(_, address)) => Ok(Datum::boolean(*address != 0)),
            ("assigned", Datum::Routine(routine)) => Ok(Datum::boolean(routine.is_some())),
            ("length", _) if let Some(text) = datum.as_text() => integer(Some(text.len() as i128)),
            (_, &Datum::Ordinal(Kind::Integer, number)) if let Some(result) = of_integer(name, number) => {
                result
            }
            _ if let Some(result) =
                datum.as_real().and_then(|(x, is_double)| of_real(name, x, is_double)) =>
            {
                result
            }
            _ => Err(format!("`{name}` cannot take {}", datum.sort())),
        }
    }
}

fn of_integer(name: &str, x: i128) -> Option<Outcome<Datum>> {
    Some(match name {
        "+" | "trunc" | "round" => integer(Some(x)),
        "-" => integer(Some(-x)),
        "abs" => integer(Some(x.abs())),
        "sqr" => integer(x.checked_mul(x)),
        "odd" => Ok(Datum::boolean(x & 1 == 1)),
        "chr" if (0..=255).contains(&x) => Ok(Datum::Ordinal(Kind::Char, x)),
        "chr" => Err(format!("no character has the code {x}")),
        _ => return None,
    })
}

fn of_real(name: &str, exact: f64, is_double: bool) -> Option<Outcome<Datum>> {
    let x = rounded(exact, is_double);
    let number = match name {
        // A constant keeps its digits, in case it meets a `double`.
        "+" | "-" => return Some(Ok(Datum::Real(if name == "-" { -exact } else { exact }, is_double))),
        "trunc" | "round" => {
            return Some(integer(
                x.is_finite().then_some(if name == "round" { x.round() } else { x } as i128),
            ));
        }
        "abs" => x.abs(),
        "sqr" => x * x,
        "sqrt" => x.sqrt(),
        "sin" => x.sin(),
        "cos" => x.cos(),
        "arctan" => x.atan(),
        "exp" => x.exp(),
        "ln" => x.ln(),
        _ => return None,
    };
    Some(real(number, is_double))
}
