//! What a run does each time the machine comes back, whoever answers its imports.

use crate::Machine;
use crate::state::Status;

/// What comes next.
#[cfg_attr(not(feature = "tasks"), allow(dead_code))]
pub(crate) enum Then {
    /// The script's output is to be taken, and then the run may pause.
    Write,
    /// It goes on, and may pause first.
    Pause,
    /// It goes on: a pause now would hide that all tasks wait.
    Run,
    /// It comes back with the machine's event.
    Return,
    /// It comes back, since all tasks wait.
    #[cfg(feature = "tasks")]
    Wait,
}

pub(crate) struct Polling {
    /// In a poll, whether the tasks have been woken in it.
    #[cfg(feature = "tasks")]
    is_woken: Option<bool>,
}

impl Polling {
    /// For a run that `polls` the tasks too, or does not.
    #[inline(always)]
    pub fn begin(_machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>, _polls: bool) -> Self {
        Self {
            #[cfg(feature = "tasks")]
            is_woken: _polls.then(|| _machine.state.has_turn() || _machine.wake()),
        }
    }

    #[inline(always)]
    pub fn next(&mut self, machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>) -> Then {
        let status = machine.state.status;
        match status {
            Status::Output(_) => Then::Write,
            #[cfg(feature = "tasks")]
            Status::Import { .. } if self.is_woken.is_some() && machine.defer() => {
                if machine.state.has_turn() { Then::Pause } else { Then::Run }
            }
            #[cfg(feature = "tasks")]
            Status::Idle
                if self.is_woken.is_some() && machine.state.turns.phase == crate::turns::Phase::Waiting =>
            {
                if self.is_woken.replace(true) == Some(true) || !machine.pass_turn() {
                    Then::Wait
                } else {
                    Then::Pause
                }
            }
            _ => Then::Return,
        }
    }
}
