//! What a run does after each event, whoever answers its imports.

use crate::{Event, Machine};

/// What comes next.
pub(crate) enum Then {
    /// The script's output is to be taken, and then the run may pause.
    Write,
    /// It goes on, and may pause first.
    #[cfg_attr(not(feature = "tasks"), allow(dead_code))]
    Pause,
    /// It goes on: a pause now would hide that all tasks wait.
    #[cfg_attr(not(feature = "tasks"), allow(dead_code))]
    Run,
    Return(Event),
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
    pub fn after(
        &mut self,
        _machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        event: Event,
    ) -> Then {
        match event {
            Event::Output => Then::Write,
            #[cfg(feature = "tasks")]
            Event::Import(_) if self.is_woken.is_some() && _machine.defer() => {
                if _machine.state.has_turn() {
                    Then::Pause
                } else {
                    Then::Run
                }
            }
            #[cfg(feature = "tasks")]
            Event::Done
                if self.is_woken.is_some() && _machine.state.turns.phase == crate::turns::Phase::Waiting =>
            {
                match self.is_woken.replace(true) == Some(true) || !_machine.pass_turn() {
                    true => Then::Return(Event::Waiting),
                    false => Then::Pause,
                }
            }
            event => Then::Return(event),
        }
    }
}
