//! A device's exported variables, and the values that it has stored for them.

use pmachine_update::{ClientError, Reason};

use crate::{Connection, Result, Value};

/// A device that never ends a list is not followed further.
const MAX_SETTINGS: u32 = 10_000;

/// An exported variable, or a part of one.
pub struct Variable {
    pub name: String,
    /// Or why the device does not give it, as for one that has parts.
    pub value: std::result::Result<Value, Reason>,
}

/// A value in the device's flash.
pub struct StoredSetting {
    pub name: String,
    pub value: Value,
    /// Whether the script has no such variable, or its type does not take the value.
    pub is_dropped: bool,
}

impl Connection {
    pub fn get(&mut self, name: &str) -> Result<Value> {
        self.ask(|client| client.get(name).map(Value::from))
    }

    /// As [`Self::get`], but the device's refusal is no error.
    pub fn variable(&mut self, name: &str) -> Result<Variable> {
        let value = self.ask(|client| match client.get(name) {
            Err(ClientError::Refused(reason)) => Ok(Err(reason)),
            answer => answer.map(|setting| Ok(setting.into())),
        })?;
        Ok(Variable { name: name.into(), value })
    }

    /// Each exported variable, which is asked for when its turn comes.
    pub fn variables(&mut self) -> impl Iterator<Item = Result<Variable>> {
        (0..MAX_SETTINGS).map_while(|index| {
            let name = self.ask(|client| Ok(client.setting_name(index)?.map(String::from))).transpose()?;
            Some(name.and_then(|name| self.variable(&name)))
        })
    }

    /// Changes a variable. Unless it is `temporary`, a device that has settings stores the value.
    pub fn set(&mut self, name: &str, value: &Value, temporary: bool) -> Result {
        let has_settings = self.details()?.is_some_and(|details| details.stores_settings);
        value.with_setting(|value| {
            self.ask(|client| match (has_settings, temporary) {
                (true, false) => client.store(name, value),
                (true, true) => client.set_temporarily(name, value),
                (false, _) => client.set(name, value),
            })
        })
    }

    /// Has the device forget a stored value.
    pub fn unset(&mut self, name: &str) -> Result {
        self.ask(|client| client.unset(name))
    }

    /// It is empty if the device does not tell.
    pub fn stored(&mut self) -> Result<Vec<StoredSetting>> {
        let mut all = Vec::new();
        for index in 0..MAX_SETTINGS {
            let Some(stored) = self.ask_if_allowed(|client| client.stored(index))?.flatten() else { break };
            let (name, value) = (stored.name.into(), stored.value.into());
            all.push(StoredSetting { name, value, is_dropped: stored.is_dropped });
        }
        Ok(all)
    }

    /// The stored settings that did not carry over to the present script.
    pub fn dropped(&mut self) -> Result<Vec<StoredSetting>> {
        Ok(self.stored()?.into_iter().filter(|setting| setting.is_dropped).collect())
    }
}
