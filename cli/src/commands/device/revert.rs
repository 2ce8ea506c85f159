//! `pmachine device revert`.

use pmachine_update::Client;

use super::{Connection, settings, status};
use crate::failure::{Outcome, print};

pub fn revert(device: &mut Connection, to_built_in: bool) -> Outcome {
    device.ask(|client| client.revert(to_built_in))?;
    print(format!("went back to script {}\n", status::script(&device.ask(Client::status)?)))?;
    settings::report_dropped(device)
}
