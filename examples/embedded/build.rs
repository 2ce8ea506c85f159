//! Compiles the script.

fn main() {
    pmachine_compiler::build("gather.pas");
}
