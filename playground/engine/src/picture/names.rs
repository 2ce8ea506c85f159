//! The names that the debugger has for cells.

use std::ops::Range;

use super::layout::Frame;

pub struct Named {
    pub name: String,
    pub type_name: String,
    pub text: Option<String>,
}

pub struct Names;

impl Names {
    pub fn variables(&self, _: &Frame) -> Vec<Range<i32>> {
        Vec::new()
    }

    pub fn cell(&self, _: Option<&Frame>, _: i32) -> Option<Named> {
        None
    }
}
