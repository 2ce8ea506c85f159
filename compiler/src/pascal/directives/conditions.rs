//! The condition of an `{$if}` or an `{$elseif}`.

use pmachine_assembler::source::MAX_NESTING;

/// The value of a condition in lower case that is made of `defined(name)`, `true`, `false`, `not`, `and`, `or`
/// and parentheses. Any other has none.
pub fn evaluate(text: &str, is_defined: &dyn Fn(&str) -> bool) -> Option<bool> {
    let spaced = text.replace('(', " ( ").replace(')', " ) ");
    let mut condition = Condition { words: spaced.split_whitespace().peekable(), is_defined };
    condition.sum(0).filter(|_| condition.words.next().is_none())
}

struct Condition<'a> {
    words: std::iter::Peekable<std::str::SplitWhitespace<'a>>,
    is_defined: &'a dyn Fn(&str) -> bool,
}

impl Condition<'_> {
    fn eat(&mut self, word: &str) -> Option<()> {
        self.words.next_if_eq(&word).map(drop)
    }

    fn sum(&mut self, depth: usize) -> Option<bool> {
        let mut value = self.term(depth)?;
        while self.eat("or").is_some() {
            value |= self.term(depth)?;
        }
        Some(value)
    }

    fn term(&mut self, depth: usize) -> Option<bool> {
        let mut value = self.factor(depth)?;
        while self.eat("and").is_some() {
            value &= self.factor(depth)?;
        }
        Some(value)
    }

    fn factor(&mut self, depth: usize) -> Option<bool> {
        let value = match self.words.next().filter(|_| depth < MAX_NESTING)? {
            "true" => return Some(true),
            "false" => return Some(false),
            "not" => return self.factor(depth + 1).map(|value| !value),
            "(" => self.sum(depth + 1)?,
            "defined" => {
                self.eat("(")?;
                (self.is_defined)(self.words.next()?)
            }
            _ => return None,
        };
        self.eat(")").map(|()| value)
    }
}
