//! Native code for whichever script is running, built in or uploaded.

use pmachine_core::Machine;
use pmachine_native::{Native, NativeDriver};
use static_cell::ConstStaticCell;

/// 32 KiB, for about 6 KiB of a script's code. The rest of a larger one is interpreted.
const WORDS: usize = 8 << 10;

pub struct NativeCode {
    native: Native<'static>,
    /// Whether a script has been loaded since the code was made.
    pub is_stale: bool,
}

impl NativeCode {
    pub fn new() -> Self {
        static RAM: ConstStaticCell<[u32; WORDS]> = ConstStaticCell::new([0; WORDS]);
        Self { native: Native::new(RAM.take()), is_stale: false }
    }

    pub fn compile(&mut self, machine: &mut Machine<'_, &mut [i32]>) {
        let Some(program) = machine.program() else { return };
        self.is_stale = false;
        match self.native.compile(&program) {
            Ok(compiled) if machine.with_native(self.native.code()).is_native() => {
                defmt::info!("script {=u32:08x} is native: {=usize} bytes", program.id(), compiled.bytes);
            }
            Ok(_) => defmt::warn!("the script is interpreted: its variables do not fit STORE"),
            Err(why) => defmt::warn!("the script is interpreted: {=str}", why.text()),
        }
    }

    pub fn driving<'a, D>(&'a self, links: &'a mut D) -> NativeDriver<'a, D> {
        self.native.driving(links)
    }
}
