//! A request, and its arguments with their types checked.

use pmachine_assembler::diagnostic::printable;
use serde_json::Value as Json;

/// The body of a response, or why the request fails.
pub type Reply<T = Json> = Result<T, String>;

#[derive(Clone, Default)]
pub struct Request {
    pub seq: i64,
    pub command: String,
    arguments: Json,
}

impl Request {
    /// For what is no request: as much of one as can be told, to respond to, and what is wrong.
    pub fn parse(bytes: &[u8]) -> Result<Self, Box<(Self, String)>> {
        let mut message: Json = serde_json::from_slice(bytes)
            .map_err(|error| Box::new((Self::default(), format!("the message is not JSON: {error}"))))?;
        let fields = Arguments(&message);
        let (seq, command) =
            (fields.required::<i64>("seq"), fields.required::<&str>("command").map(String::from));
        let fault = match (&seq, &command, fields.required::<&str>("type")) {
            (Err(fault), ..) | (_, Err(fault), _) => Some(fault.clone()),
            (.., Ok("request")) => fields.optional::<Arguments<'_>>("arguments").err(),
            _ => Some("`type` must be \"request\"".into()),
        };
        let arguments = message.get_mut("arguments").map(Json::take).unwrap_or_default();
        let request = Self { seq: seq.unwrap_or(0), command: command.unwrap_or_default(), arguments };
        match fault {
            Some(fault) => Err(Box::new((request, fault))),
            None => Ok(request),
        }
    }

    pub fn arguments(&self) -> Arguments<'_> {
        Arguments(&self.arguments)
    }

    pub fn unknown(&self) -> Reply {
        Err(match self.command.as_str() {
            command @ ("initialize" | "launch" | "configurationDone") => {
                format!("it is too late for `{command}`")
            }
            command => format!("the request `{}` is not supported", printable(command)),
        })
    }
}

/// The fields of an object. One that is null counts as missing.
#[derive(Clone, Copy)]
pub struct Arguments<'a>(pub &'a Json);

impl<'a> Arguments<'a> {
    pub fn optional<T: FromJson<'a>>(self, name: &str) -> Reply<Option<T>> {
        let value = self.0.get(name).filter(|value| !value.is_null());
        value
            .map(|value| T::from_json(value).ok_or_else(|| format!("`{name}` must be {}", T::what())))
            .transpose()
    }

    pub fn required<T: FromJson<'a>>(self, name: &str) -> Reply<T> {
        self.optional(name)?.ok_or_else(|| format!("`{name}` is missing; it must be {}", T::what()))
    }
}

pub trait FromJson<'a>: Sized {
    fn what() -> String;
    fn from_json(value: &'a Json) -> Option<Self>;
}

macro_rules! from_json {
    ($($ty:ty: $what:literal, $convert:expr;)*) => {$(
        impl<'a> FromJson<'a> for $ty {
            fn what() -> String {
                $what.into()
            }

            fn from_json(value: &'a Json) -> Option<Self> {
                $convert(value)
            }
        }
    )*};
}

from_json! {
    bool: "true or false", Json::as_bool;
    i64: "an integer", Json::as_i64;
    usize: "a whole number from 0", |value: &Json| value.as_u64()?.try_into().ok();
    &'a str: "a string", Json::as_str;
    Arguments<'a>: "an object", |value: &'a Json| value.is_object().then_some(Arguments(value));
}

impl<'a, T: FromJson<'a>> FromJson<'a> for Vec<T> {
    fn what() -> String {
        format!("an array in which each is {}", T::what())
    }

    fn from_json(value: &'a Json) -> Option<Self> {
        value.as_array()?.iter().map(T::from_json).collect()
    }
}
