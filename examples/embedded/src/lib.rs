//! Firmware that embeds `gather.pas`, with no heap and no `std`.

#![no_std]

/// Stands in for an analogue-to-digital converter, with the level of each channel.
pub struct Adc(pub [u16; 4]);

impl Adc {
    fn read(&mut self, channel: u8) -> u16 {
        self.0.get(usize::from(channel)).copied().unwrap_or(0)
    }
}

use pmachine_core::{Host, Image, Machine, RunError, Store, include_script};

const SCRIPT: Image = include_script!("gather.pas");

/// Has the script add up three channels.
pub fn gather(adc: &mut Adc) -> Result<i32, RunError> {
    let mut host = Host::new().import("sample", |adc: &mut Adc, channel: u8| adc.read(channel));
    let mut machine = Machine::new(SCRIPT.load()?, Store::<{ SCRIPT.store_bound() }>::new())?;
    host.finish(&mut machine, adc, 1000)?; // The main program, with 1000 units of fuel.
    host.call(&mut machine, adc, "gather", (3,), 1000)
}
