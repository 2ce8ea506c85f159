//! The P-machine.

#![no_std]
