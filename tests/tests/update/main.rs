//! Field updates with an `Updater`, on a simulated device.

mod noise;
mod power;
mod samples;
mod settings;
mod trial;

use pmachine_tests::update::{device, flash, line};
