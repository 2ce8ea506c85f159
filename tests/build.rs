//! Makes the bindings that `tests/bindings` tries.

fn main() {
    for unit in ["everything", "awkward", "size"] {
        pmachine_compiler::bindings(format!("tests/bindings/scripts/{unit}.pp"));
    }
}
