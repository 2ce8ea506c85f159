//! The simulated hardware of the `host` kernel. `peers/c/board.c` is the same in C.

#![no_std]

/// Sensors whose readings depend on every call so far, so that a kernel's result checks them all.
#[derive(Default)]
pub struct Board {
    level: i32,
}

impl Board {
    pub fn sample(&mut self, channel: i32) -> i32 {
        self.level = (self.level * 5 + channel + 7) & 1023;
        self.level
    }

    pub fn drive(&mut self, channel: i32, value: i32) {
        self.level = (self.level + channel + value) & 1023;
    }
}
