//! Statements.

use super::expression::{Code, spell};
use super::{Type, Writer};

impl Writer<'_> {
    pub(super) fn statement(&mut self) {
        let code = match self.dice.below(20) {
            0 | 1 => Some(spell("writeln(@)", &[self.text(2)])),
            2..=5 => Some(spell("@ := @", &[self.string_place(true, 1), self.text(2)])),
            6..=8 => Some(self.extension()),
            9..=11 => self.call(&Type::NAMED, 2),
            12..=14 => Some(self.edit()),
            15 => self.whole_array(),
            16 => Some(spell("writeln(1000 * ord(@) + @)", &[self.boolean(2), self.integer(2)])),
            _ => {
                let ty = self.dice.pick(&self.types);
                let scalar = self.dice.pick(&[Type::Byte, Type::Char, Type::Boolean, Type::Digit]);
                let ty = if Type::NAMED.contains(&ty) && self.dice.chance(50) { ty } else { scalar };
                self.place(ty, true, 2).map(|target| spell("@ := @", &[target, self.value(ty, 2)]))
            }
        };
        let steps = std::mem::take(&mut self.steps).concat();
        if let Some(Code { nested, stepwise }) = code {
            emit!(self, "{{$ifndef stepwise}} {nested}; {{$else}} {steps}{stepwise}; {{$endif}}");
        }
    }

    /// An assignment to a string of a join that has that string in it.
    fn extension(&mut self) -> Code {
        let (target, count) = (self.string_place(true, 0), self.dice.range(2..=4));
        let own = self.dice.pick(&[0, 0, 0, 1]);
        let mut operands = vec![target.clone()];
        for at in 0..count {
            operands.push(if at == own || self.dice.chance(15) {
                self.current(&target)
            } else {
                self.text(1)
            });
        }
        let mut parts = vec![String::from("@"); count as usize];
        if count > 2 && self.dice.chance(50) {
            let open = self.dice.below(parts.len() - 1);
            let close = open + 1 + self.dice.below(parts.len() - 1 - open);
            parts[open].insert(0, '(');
            parts[close].push(')');
        }
        spell(&format!("@ := {}", parts.join(" + ")), &operands)
    }

    /// Changes a string in place. None shows what lies beyond its length.
    fn edit(&mut self) -> Code {
        let string = self.string_place(true, 0);
        match self.dice.below(7) {
            0 | 1 => spell("insert(@, @, @)", &[self.text(1), string, self.position(2)]),
            2 => spell("delete(@, @, @)", &[string, self.position(2), self.position(2)]),
            3 => spell("setlength(@, length(@) div 2)", &[string.clone(), string]),
            4 if self.dice.chance(40) => {
                let (number, code) = (self.place(Type::Byte, true, 0), self.place(Type::Integer, true, 0));
                let (Some(number), Some(code)) = (number, code) else { return spell("write(@)", &[string]) };
                spell("val(copy(@, 1, 2), @, @)", &[self.string(1), number, code])
            }
            4 => spell("str(@:@, @)", &[self.integer(2), self.within(0, 7, 0), string]),
            5 => {
                let character = self.value(Type::Char, 0);
                spell(
                    "if @ <> '' then @[length(@)] := @",
                    &[string.clone(), string.clone(), string, character],
                )
            }
            _ => spell("if length(@) > 1 then writeln(@[2])", &[string.clone(), string]),
        }
    }

    fn whole_array(&mut self) -> Option<Code> {
        let start = self.within(1, 2, 1);
        Some(match self.dice.below(5) {
            0 => {
                let (from, to) = (self.place(Type::Switches, false, 0)?, self.place(Type::Flags, true, 0)?);
                spell("pack(@, @, @)", &[from, start, to])
            }
            1 => {
                let (from, to) = (self.place(Type::Flags, false, 0)?, self.place(Type::Switches, true, 0)?);
                spell("unpack(@, @, @)", &[from, to, start])
            }
            2 => spell("@ := @", &[self.place(Type::Name, true, 1)?, self.string(2)]),
            3 => {
                let byte = self.place(Type::Byte, true, 0)?;
                spell("if @ < 250 then inc(@, @)", &[byte.clone(), byte, start])
            }
            _ => {
                let ty = self.dice.pick(&[Type::Row, Type::Bytes, Type::Grid]);
                let array = self.place(ty, true, 0)?;
                spell("fillchar(@, sizeof(@), @)", &[array.clone(), array, self.value(Type::Byte, 0)])
            }
        })
    }
}
