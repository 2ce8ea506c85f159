//! Words of bounded length, for a device that has no heap to put them in.

use core::fmt::{self, Write};

use heapless::String;
use heapless::string::StringView;

/// Why a device refuses something, in words that are shown on the desktop.
///
/// ```
/// let reason = pmachine_update::Reason::new(format_args!("there is no `{}`", "tick"));
/// assert_eq!(reason.as_str(), "there is no `tick`");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason(String<116, u8>);

impl Reason {
    /// The first 116 bytes of `words`, which keeps a `Result` small.
    pub fn new(words: impl fmt::Display) -> Self {
        let mut text = String::new();
        write_cut(&mut text, &words);
        Self(text)
    }

    /// The words.
    pub fn as_str(&self) -> &str {
        &self.0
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
pub(crate) fn write_cut(text: &mut StringView<u8>, words: &dyn fmt::Display) {
    struct ByCharacter<'a>(&'a mut StringView<u8>);

    impl Write for ByCharacter<'_> {
        fn write_str(&mut self, words: &str) -> fmt::Result {
            words.chars().try_for_each(|character| self.0.write_char(character))
        }
    }

    if write!(ByCharacter(text), "{words}").is_err() {
        while text.push('…').is_err() && text.pop().is_some() {}
    }
}
