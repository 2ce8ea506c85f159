// The simulated hardware of the `host` kernel. `board/src/lib.rs` is the same in Rust.

int sample(int channel);
void drive(int channel, int level);
