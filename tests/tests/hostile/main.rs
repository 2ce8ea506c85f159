//! Input that is damaged, oversized, oddly saved or meant to do harm.

mod fuzzed;
mod manual;
mod recovery;
