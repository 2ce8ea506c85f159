//! Bindings: from the Pascal unit that declares an interface, the code that firmware and tests reach it by.
//!
//! `pascal::declared` makes the [`model`], and a module for each language writes it out. Every name passes through
//! [`names`], and no comment of the unit's is carried over, so nothing in a unit can become code.

/// Adds a line to a `String`.
macro_rules! put {
    ($out:expr) => {
        $out.push('\n')
    };
    ($out:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $out.push_str(&line);
        $out.push('\n');
    }};
}

mod c;
mod lua;
pub(crate) mod model;
mod names;
mod rust;

pub use c::image_as_c;
pub use model::Interface;

use crate::{Diagnostics, Options, Source, pascal};

/// What [`Interface::bindings`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bindings {
    /// The items of a module, for firmware that has `pmachine-core`.
    Rust,
    /// A header for C99 and C++, for firmware that links `host-c`.
    C,
    /// Annotations for LuaLS.
    Lua,
    /// A Lua file that returns a table of imports, as the start of a simulated device.
    Simulation,
}

impl Interface {
    /// Reads the unit that declares an interface. Only the folders of `options` are heeded.
    ///
    /// ```
    /// use pmachine_compiler::{Bindings, Interface, Source};
    ///
    /// let unit = "unit lamp; interface procedure light(on: boolean); external; implementation end.";
    /// let (interface, _) = Interface::read(&Source::new("lamp.pas", unit), &Default::default())?;
    /// assert!(interface.bindings(Bindings::Rust).contains("fn light(&mut self, on: bool);"));
    /// # Ok::<(), pmachine_compiler::Diagnostics>(())
    /// ```
    ///
    /// It also gives the source with the files that were read for it.
    ///
    /// # Errors
    /// The source is not a unit, or is not right.
    pub fn read(unit: &Source, options: &Options) -> Result<(Self, Source), Diagnostics> {
        pascal::read_interface(unit, options)
    }

    /// The text of its bindings.
    pub fn bindings(&self, language: Bindings) -> String {
        match language {
            Bindings::Rust => rust::bindings(self),
            Bindings::C => c::bindings(self),
            Bindings::Lua => lua::annotations(self),
            Bindings::Simulation => lua::simulation(self),
        }
    }
}

/// Text for a comment of one line. Only a character literal in a heading could be anything but plain.
fn commented(text: &str) -> String {
    text.replace(|c: char| !c.is_ascii_alphanumeric() && !" _.,:;()[]-#'…".contains(c), "?")
        .replace('…', "...")
}
