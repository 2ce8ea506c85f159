//! Words of bounded length, for a device that has no heap to put them in.

use core::fmt;

use heapless::String;
use heapless::string::StringView;
use pmachine_core::words::{Put, Word, say};
use pmachine_core::{Error, LoadError};

/// Why a device refuses something, in words that are shown on the desktop.
///
/// [`Reason::new`] takes anything that can be displayed. The `From` conversions link no `core::fmt`, which
/// saves several KiB of flash.
///
/// ```
/// use pmachine_update::Reason;
///
/// assert_eq!(Reason::new(format_args!("there is no `{}`", "tick")), Reason::from("there is no `tick`"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(target_os = "none", repr(align(4)))] // Copies of it are then made by the word, in less code.
pub struct Reason(String<116, u8>);

impl Reason {
    /// The first 116 bytes of `words`, which keeps a `Result` small.
    pub fn new(words: impl fmt::Display) -> Self {
        Self::saying(&|put| put_display(put, &words))
    }

    /// The words.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// `template`, with one of `words` for each `%`.
    #[inline(never)]
    pub(crate) fn of(template: &str, words: &[Word<'_>]) -> Self {
        Self::saying(&|put| say(put, template, words))
    }

    #[inline(never)]
    pub(crate) fn saying(message: &dyn Fn(Put<'_>)) -> Self {
        let mut text = String::new();
        write_cut(&mut text, message);
        Self(text)
    }
}

impl From<&str> for Reason {
    #[inline(never)]
    fn from(words: &str) -> Self {
        Self::of(words, &[])
    }
}

impl From<LoadError> for Reason {
    fn from(error: LoadError) -> Self {
        Self::saying(&|put| error.say(put))
    }
}

/// Fewer words than the error's own, except for those of [`Host::link`](pmachine_core::Host::link).
impl From<Error> for Reason {
    fn from(error: Error) -> Self {
        Self::of_error(&error)
    }
}

impl Reason {
    #[inline(never)]
    pub(crate) fn of_error(error: &Error) -> Self {
        let (template, name) = match error {
            Error::MissingImport { name } => {
                ("the script imports `%`, which the firmware does not provide", name)
            }
            Error::WrongSignature { name } => {
                ("the firmware's `%` has other parameters or another type", name)
            }
            Error::NoExport { name } => ("the script does not export `%`", name),
            Error::ArgumentCount { name, .. }
            | Error::WrongType { name }
            | Error::OutOfRange { name, .. }
            | Error::NotFinite { name }
            | Error::WrongLength { name, .. }
            | Error::NoSuchPart { name }
            | Error::ReadOnly { name }
            | Error::BadAddress { name }
            | Error::Bindings { name, .. } => ("`%` does not suit what the firmware gives or asks", name),
            _ => return "the machine refused the firmware's call".into(),
        };
        Self::of(template, &[Word::Text(name.as_str())])
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for Reason {}

#[cfg(feature = "defmt")]
impl defmt::Format for Reason {
    fn format(&self, f: defmt::Formatter<'_>) {
        self.as_str().format(f);
    }
}

/// Writes as many characters as fit, and ends in an ellipsis if that is not all.
pub(crate) fn write_cut(text: &mut StringView<u8>, message: &dyn Fn(Put<'_>)) {
    // Out of line, or it would be in each form of the closure below.
    #[inline(never)]
    fn push(text: &mut StringView<u8>, room: &mut usize, character: char) {
        match room.checked_sub(character.len_utf8()) {
            Some(left) if text.push(character).is_ok() => *room = left,
            _ => *room = 0,
        }
    }

    let mut length = 0;
    message(&mut |character| length += character.len_utf8());
    let ending = if length > text.capacity() { "…" } else { "" };
    let mut room = text.capacity() - ending.len();
    message(&mut |character| push(text, &mut room, character));
    // The room was left for it.
    let _ = text.push_str(ending);
}

pub(crate) fn put_display(put: Put<'_>, words: &dyn fmt::Display) {
    struct Writer<'a>(Put<'a>);

    impl fmt::Write for Writer<'_> {
        fn write_str(&mut self, words: &str) -> fmt::Result {
            words.chars().for_each(&mut self.0);
            Ok(())
        }
    }

    // If `words` fails, what it has written by then is all there is to say.
    let _ = fmt::write(&mut Writer(put), format_args!("{words}"));
}
