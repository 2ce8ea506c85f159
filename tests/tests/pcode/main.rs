//! P-code: the instructions, the assembler, the optimiser and the image.

mod generated;
