//! Makes the bindings.

fn main() {
    pmachine_compiler::bindings("hardware.pp");
}
