//! Makes the bindings that `tests/bindings` tries.

fn main() {
    for unit in ["everything", "awkward", "size", "boiler"] {
        pmachine_compiler::bindings(format!("tests/bindings/scripts/{unit}.pp"));
    }
    pmachine_compiler::build("tests/bindings/scripts/night.pas");
}
