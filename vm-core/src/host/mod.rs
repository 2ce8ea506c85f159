//! Between host and script: the values that cross, calls in both directions, and the binding of imports.

/// Invokes a macro for each size of tuple from 1 to 8, with its size, type names and positions.
macro_rules! for_tuples {
    ($implement:ident) => {
        $implement!(1: T0 0);
        $implement!(2: T0 0, T1 1);
        $implement!(3: T0 0, T1 1, T2 2);
        $implement!(4: T0 0, T1 1, T2 2, T3 3);
        $implement!(5: T0 0, T1 1, T2 2, T3 3, T4 4);
        $implement!(6: T0 0, T1 1, T2 2, T3 3, T4 4, T5 5);
        $implement!(7: T0 0, T1 1, T2 2, T3 3, T4 4, T5 5, T6 6);
        $implement!(8: T0 0, T1 1, T2 2, T3 3, T4 4, T5 5, T6 6, T7 7);
    };
}

mod binding;
mod caller;
mod convert;
mod driver;
mod exports;
mod parameter;
mod place;
mod polling;
mod request;
mod scalar;
#[cfg(feature = "tasks")]
mod tasks;
mod view;
mod wide;

pub use binding::{ImportFn, Imports, Reply};
pub use caller::Caller;
pub use convert::{FromScript, ToScript};
pub use driver::{Driver, Host, Linker};
pub use exports::Arguments;
pub use parameter::{Array, ImportParameter, Text, Var};
pub(crate) use polling::{Polling, Then};
pub(crate) use request::Request;
#[cfg(feature = "tasks")]
pub use tasks::{Task, TaskState};
pub use view::View;
