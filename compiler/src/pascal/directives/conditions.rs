//! The condition of an `{$if}` or an `{$elseif}`, and the constants that it may name.

use pmachine_assembler::source::MAX_NESTING;

/// A number or a boolean, which is 0 or 1; or why there is none.
pub type Value = Result<i64, String>;

/// What a condition can ask of the text before it. Names are in lower case.
pub trait Names {
    fn is_defined(&self, name: &str) -> bool;
    fn is_declared(&self, name: &str) -> bool;
    fn value(&self, name: &str) -> Option<i64>;
}

/// The operators of each precedence, from the lowest.
const LEVELS: [&[&str]; 3] =
    [&["=", "<>", "<", "<=", ">", ">="], &["+", "-", "or", "xor"], &["*", "div", "mod", "and", "shl", "shr"]];

/// The value of an expression in lower case.
pub fn evaluate(text: &str, names: &dyn Names) -> Value {
    let mut condition = Condition { rest: text.trim(), names };
    let value = condition.level(0, 0)?;
    if condition.rest.is_empty() { value } else { Err(condition.unexpected()) }
}

/// The outer error is one of syntax. The inner one does not count where `and` or `or` does not need the value.
type Parsed = Result<Value, String>;

struct Condition<'a> {
    rest: &'a str,
    names: &'a dyn Names,
}

fn applied(left: Value, operator: &str, right: Value) -> Value {
    let x = left?;
    if (operator, x) == ("and", 0) || (operator, x) == ("or", 1) && right.is_err() {
        return Ok(x);
    }
    let y = right?;
    let value = match operator {
        "+" => x.checked_add(y),
        "-" => x.checked_sub(y),
        "*" => x.checked_mul(y),
        "div" => x.checked_div(y),
        "mod" => x.checked_rem_euclid(y),
        "shl" => Some(x.wrapping_shl(y as u32)),
        "shr" => Some((x as u64).wrapping_shr(y as u32) as i64),
        "and" => Some(x & y),
        "or" => Some(x | y),
        "xor" => Some(x ^ y),
        _ => Some(operator.contains(['<', '=', '>'][(x.cmp(&y) as isize + 1) as usize]).into()),
    };
    value.ok_or_else(|| format!("{x} {operator} {y} has no result"))
}

fn size_of(ty: &str) -> Value {
    Ok(match ty {
        "byte" | "shortint" | "char" | "boolean" | "int8" | "uint8" => 1,
        "word" | "smallint" | "int16" | "uint16" => 2,
        "integer" | "longint" | "cardinal" | "longword" | "dword" | "int32" | "uint32" => 4,
        "real" | "single" | "pointer" => 4,
        "int64" | "qword" | "uint64" | "double" | "extended" => 8,
        _ => return Err(format!("the size of `{ty}` is not known here")),
    })
}

impl<'a> Condition<'a> {
    fn peek(&self) -> &'a str {
        let word = self.rest.find(|c: char| !c.is_ascii_alphanumeric() && !"_$%".contains(c));
        let length = match word.unwrap_or(self.rest.len()) {
            0 if ["<>", "<=", ">="].iter().any(|sign| self.rest.starts_with(sign)) => 2,
            0 => self.rest.ceil_char_boundary(1),
            length => length,
        };
        &self.rest[..length]
    }

    fn next(&mut self) -> &'a str {
        let word = self.peek();
        self.rest = self.rest[word.len()..].trim_start();
        word
    }

    fn unexpected(&self) -> String {
        if self.rest.is_empty() {
            "it ends too soon".into()
        } else {
            format!("`{}` is unexpected", self.peek())
        }
    }

    fn expect(&mut self, word: &str) -> Result<(), String> {
        if self.peek() == word { Ok(_ = self.next()) } else { Err(self.unexpected()) }
    }

    fn level(&mut self, level: usize, depth: usize) -> Parsed {
        let Some(operators) = LEVELS.get(level) else { return self.factor(depth) };
        let mut value = self.level(level + 1, depth)?;
        while operators.contains(&self.peek()) {
            let operator = self.next();
            value = applied(value, operator, self.level(level + 1, depth)?);
        }
        Ok(value)
    }

    fn argument(&mut self) -> Result<&'a str, String> {
        self.expect("(")?;
        let name = self.next();
        self.expect(")").map(|()| name)
    }

    fn factor(&mut self, depth: usize) -> Parsed {
        let is_word = self.peek().starts_with(|c: char| c.is_ascii_alphanumeric() || "_$%(+-".contains(c));
        if depth == MAX_NESTING || !is_word {
            return Err(self.unexpected());
        }
        let number =
            |digits, radix| i64::from_str_radix(digits, radix).map_err(|_| "a number is wrong".into());
        Ok(match self.next() {
            "true" => Ok(1),
            "false" => Ok(0),
            "not" => {
                self.factor(depth + 1)?.map(|value| if matches!(value, 0 | 1) { 1 - value } else { !value })
            }
            "+" => self.factor(depth + 1)?,
            "-" => applied(Ok(0), "-", self.factor(depth + 1)?),
            "(" => self.level(0, depth + 1).and_then(|value| self.expect(")").map(|()| value))?,
            "defined" => Ok(self.names.is_defined(self.argument()?).into()),
            "declared" => Ok(self.names.is_declared(self.argument()?).into()),
            "sizeof" => size_of(self.argument()?),
            word if let Some(digits) = word.strip_prefix('$') => number(digits, 16),
            word if let Some(digits) = word.strip_prefix('%') => number(digits, 2),
            word if word.starts_with(|c: char| c.is_ascii_digit()) => number(word, 10),
            name => (self.names.value(name))
                .ok_or_else(|| format!("`{name}` is not a constant that is an integer or a boolean")),
        })
    }
}
