//! Field updates, on a simulated device: NOR flash that loses power, and a line that loses bytes.

mod device;
mod flash;
mod line;
mod noise;
mod power;
mod samples;
mod settings;
mod trial;
