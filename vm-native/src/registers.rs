//! What the processor's registers are known to hold.
//!
//! A slot is always written to STORE too, so a register is only ever a copy, and forgetting it costs no code. That is
//! why native code can be left at any instruction, and why no write through an address can be missed.

use crate::thumb::{Reg, SPARE_REGISTERS};

/// No register.
pub const NONE: Reg = SPARE_REGISTERS as Reg;

/// For each spare register, one more than the slot that it is a copy of, or 0.
#[derive(Clone, Copy, Default)]
pub struct Copies([u16; SPARE_REGISTERS]);

impl Copies {
    pub fn slot(&self, reg: Reg) -> Option<u32> {
        u32::from(*self.0.get(reg as usize)?).checked_sub(1)
    }

    /// The register that has a slot, or [`NONE`].
    #[inline(never)]
    pub fn find(&self, slot: u32) -> Reg {
        self.0.iter().take_while(|&&copy| u32::from(copy) != slot + 1).count() as Reg
    }

    /// The bits of the registers that have a slot.
    #[inline(never)]
    pub fn bits(&self) -> u32 {
        self.0.iter().rev().fold(0, |bits, &copy| bits << 1 | u32::from(copy != 0))
    }
}

#[derive(Default)]
#[repr(C)]
pub struct Registers {
    pub copies: Copies,
    /// The most that each can be, without a sign.
    bounds: [u32; SPARE_REGISTERS],
    /// When each was last used.
    times: [u32; SPARE_REGISTERS],
    clock: u32,
}

impl Registers {
    #[inline(never)]
    pub fn forget(&mut self) {
        self.copies = Copies::default();
    }

    pub fn is_empty(&self) -> bool {
        self.copies.bits() == 0
    }

    /// The register that is least missed, of those whose bits are not in `busy`.
    pub fn least_used(&self, busy: u32) -> Reg {
        let (mut found, mut oldest) = (NONE, u32::MAX);
        for reg in 0..SPARE_REGISTERS {
            let time = if self.copies.0[reg] == 0 { 0 } else { self.times[reg] };
            if busy >> reg & 1 == 0 && time < oldest {
                (found, oldest) = (reg as Reg, time);
            }
        }
        found
    }

    /// The register is given a value of which nothing is known.
    #[inline(never)]
    pub fn clobber(&mut self, reg: Reg) {
        if reg < NONE {
            (self.copies.0[reg as usize], self.bounds[reg as usize]) = (0, u32::MAX);
        }
    }

    /// The slot holds what the register does, and has just been used.
    #[inline(never)]
    pub fn assign(&mut self, slot: u32, reg: Reg) {
        let old = self.copies.find(slot);
        if let Some(old) = self.copies.0.get_mut(old as usize) {
            *old = 0;
        }
        self.clock += 1;
        if reg < NONE {
            (self.copies.0[reg as usize], self.times[reg as usize]) = (slot as u16 + 1, self.clock);
        }
    }

    #[inline(never)]
    pub fn bound(&self, reg: Reg) -> u32 {
        self.bounds.get(reg as usize).copied().unwrap_or(u32::MAX)
    }

    pub fn set_bound(&mut self, reg: Reg, most: u32) {
        if let Some(bound) = self.bounds.get_mut(reg as usize) {
            *bound = most;
        }
    }
}
