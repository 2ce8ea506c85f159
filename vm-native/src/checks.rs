//! The checks that native code makes. One that fails leaves its instruction to the interpreter, before any effect.

macro_rules! checks {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// What a check makes sure of.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Check { $($(#[$doc])* $name,)* }

        #[cfg(planted_faults)]
        const NAMES: &[&str] = &[$(stringify!($name)),*];
    };
}

checks! {
    /// A sum or a difference fits.
    Sum,
    /// So does one without a sign.
    UnsignedSum,
    /// So does one of 64 bits.
    LongSum,
    /// A product fits.
    Product,
    /// A divisor is one that the instruction takes.
    Divisor,
    /// A real is finite.
    Finite,
    /// A helper has a result.
    Helper,
    /// An index is within constant bounds.
    Range,
    /// A value is not below a bound in a slot.
    Low,
    /// It is not above one.
    High,
    /// A pointer is not nil.
    Nil,
    /// A cell that is read is in STORE.
    Load,
    /// So is one that is written.
    Store,
    /// A byte that is read is in STORE.
    LoadByte,
    /// So is one that is written.
    StoreByte,
    /// An index is within the constants.
    Table,
    /// The window is moved within STORE.
    Window,
    /// A frame is below the stack's limit.
    Frame,
    /// There is fuel for a jump back or a call.
    Fuel,
    /// The same for a return.
    ReturnFuel,
    /// The same for `call.s`.
    CallFuel,
    /// A code address is within the table of entries.
    Entry,
    /// So is a return address.
    ReturnAddress,
    /// A dynamic link is within STORE.
    DynamicLink,
    /// The stack grows no further than NP.
    Heap,
    /// A task's stack does not grow.
    TaskStack,
    /// The stack does not grow in a call that ends a slice.
    GrowthFuel,
    /// A cell outside STORE is a constant.
    Constant,
    /// So is a byte.
    ConstantByte,
    /// Addresses and counts of cells can be made those of bytes.
    BlockCells,
    /// A run of cells that is read as bytes is among the constant bytes.
    Text,
    /// The address of the cells beside it can be made that of bytes.
    TextCells,
    /// A run that is read is no longer than the constants.
    SourceLength,
    /// It ends within them.
    SourceEnd,
    /// A run that is written is no longer than STORE.
    TargetLength,
    /// It ends within STORE.
    TargetEnd,
    /// There is fuel for a run.
    BlockFuel,
}

impl Check {
    /// Whether it is emitted, as it always is outside the firmware that tests the tests.
    #[inline(always)]
    pub fn is_made(self) -> bool {
        #[cfg(planted_faults)]
        return planted::LEFT_OUT.load(core::sync::atomic::Ordering::Relaxed) != self as usize;
        #[cfg(not(planted_faults))]
        true
    }
}

/// Leaves a check out, to show that `cargo xtask native` notices.
#[cfg(planted_faults)]
pub mod planted {
    use core::sync::atomic::{AtomicUsize, Ordering};

    pub(super) static LEFT_OUT: AtomicUsize = AtomicUsize::new(usize::MAX);

    /// Leaves out the check with this number from now on, and gives its name if there is one.
    pub fn leave_out(check: usize) -> Option<&'static str> {
        LEFT_OUT.store(check, Ordering::Relaxed);
        super::NAMES.get(check).copied()
    }
}
