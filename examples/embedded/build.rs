//! Makes the bindings, and compiles the script.

fn main() {
    pmachine_compiler::bindings("sensors.pas");
    pmachine_compiler::build("gather.pas");
}
