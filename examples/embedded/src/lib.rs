//! Firmware that embeds `gather.pas`, with no heap and no `std`.

#![no_std]

/// Stands in for an analogue-to-digital converter, with the level of each channel.
pub struct Adc(pub [u16; 4]);

impl Adc {
    fn read(&mut self, channel: u8) -> u16 {
        self.0.get(usize::from(channel)).copied().unwrap_or(0)
    }
}

use pmachine_core::{Image, Machine, Store, bindings::Failure, include_script};

mod sensors {
    pmachine_core::include_bindings!("sensors.pas");
}

impl sensors::Imports for Adc {
    fn sample(&mut self, channel: u8) -> i32 {
        self.read(channel).into()
    }
}

const SCRIPT: Image = include_script!("gather.pas");

/// Has the script add up three channels.
pub fn gather(adc: &mut Adc) -> Result<i32, Failure> {
    let store = Store::<{ SCRIPT.store_bound() }>::new();
    let mut script = sensors::Script::new(Machine::empty(store));
    script.load(SCRIPT.load()?)?;
    script.finish(adc, 1000)?; // The main program, with 1000 units of fuel.
    script.call_gather(adc, 3, 1000)
}
