//! P-code: the instructions, the assembler, the optimiser and the image.

mod bytes;
mod damaged;
mod files;
mod generated;
mod instructions;
mod manual;
mod not_a_number;
mod programs;
mod steps;
mod stored;
mod text;
mod wide;
