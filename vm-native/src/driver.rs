//! Native code for a machine that something else holds, as `pmachine-update` does.

use pmachine_core::native::Code;
use pmachine_core::{Driver, Error, Event, Linker, Machine, Program, RunError};

/// A `Host` or generated `Links`, with native code. [`Native::driving`](crate::Native::driving) makes it.
pub struct NativeDriver<'a, D> {
    code: Option<Code<'a>>,
    driver: &'a mut D,
}

impl<'a, D> NativeDriver<'a, D> {
    /// With `None` it interprets.
    pub fn new(code: Option<Code<'a>>, driver: &'a mut D) -> Self {
        Self { code, driver }
    }
}

impl<D: Linker> Linker for NativeDriver<'_, D> {
    fn link(&mut self, program: &Program<'_>) -> Result<(), Error> {
        self.driver.link(program)
    }
}

impl<C, D: Driver<C>> Driver<C> for NativeDriver<'_, D> {
    type Error = D::Error;

    fn run_until(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        context: &mut C,
        fuel: u32,
        is_time: impl FnMut(&mut C) -> bool,
    ) -> Result<Event, RunError<D::Error>> {
        self.driver.run_until(&mut machine.with_native(self.code), context, fuel, is_time)
    }
}
