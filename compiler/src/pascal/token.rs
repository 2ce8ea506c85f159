//! Tokens, and the table that makes one symbol of all the spellings of a name.

use std::collections::HashMap;

use pmachine_assembler::source::Span;

/// An identifier, whatever its letter case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

impl Symbol {
    /// That of what has no name.
    pub const NONE: Self = Self(u32::MAX);

    pub fn number(self) -> u32 {
        self.0
    }
}

#[derive(Default)]
pub struct Symbols {
    numbers: HashMap<String, Symbol>,
    texts: Vec<String>,
}

impl Symbols {
    pub fn intern(&mut self, lowercase: &str) -> Symbol {
        self.find(lowercase).unwrap_or_else(|| {
            let symbol = Symbol(self.texts.len() as u32);
            self.numbers.insert(lowercase.to_owned(), symbol);
            self.texts.push(lowercase.to_owned());
            symbol
        })
    }

    pub fn find(&self, lowercase: &str) -> Option<Symbol> {
        self.numbers.get(lowercase).copied()
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.0 as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

macro_rules! kinds {
    (words: $($word:ident $word_text:literal)*; signs: $($sign:ident $sign_text:literal)*) => {
        /// The words of the extensions are names, because a standard program may declare them.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Kind {
            Name(Symbol),
            Integer(u64),
            /// As a `real`, which may not be finite, and as a `double`.
            Real(f32, f64),
            /// An index into the lexer's strings.
            String(u32),
            /// Text that the lexer has complained about.
            Invalid,
            EndOfText,
            $($word,)*
            $($sign,)*
        }

        impl Kind {
            pub const WORDS: &[&str] = &[$($word_text),*];

            pub fn word(lowercase: &str) -> Option<Kind> {
                match lowercase {
                    $($word_text => Some(Kind::$word),)*
                    _ => None,
                }
            }

            pub fn spelling(self) -> &'static str {
                match self {
                    $(Kind::$word => $word_text,)*
                    $(Kind::$sign => $sign_text,)*
                    _ => "",
                }
            }
        }
    };
}

kinds! {
    words: And "and" Array "array" Begin "begin" Case "case" Const "const" Div "div" Do "do"
        Downto "downto" Else "else" End "end" File "file" For "for" Function "function" Goto "goto"
        If "if" In "in" Label "label" Mod "mod" Nil "nil" Not "not" Of "of" Or "or" Packed "packed"
        Procedure "procedure" Program "program" Record "record" Repeat "repeat" Set "set" Then "then"
        To "to" Type "type" Until "until" Var "var" While "while" With "with";
    signs: Plus "+" Minus "-" Star "*" Slash "/" Equal "=" NotEqual "<>" Less "<" LessEqual "<="
        Greater ">" GreaterEqual ">=" Open "(" Close ")" OpenBracket "[" CloseBracket "]" Dot "."
        DotDot ".." Comma "," Colon ":" Semicolon ";" Becomes ":=" Arrow "^"
}
