//! What the header from `pmachine bindings` calls. Of all this, firmware meets only `pm_string` and `pm_array`.

mod exports;
mod imports;
mod types;

pub use imports::pm_access;
