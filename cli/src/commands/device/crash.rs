//! `pmachine device crash`.

use pmachine_desktop::Script;
use pmachine_remote::{Connection, Postmortem};

use crate::failure::{Outcome, print};

/// `builds` are those of the file that the user named, if any.
pub fn show(builds: &[Script], device: &mut Connection) -> Outcome {
    let Some(crash) = device.crash()? else { return print("no script has crashed\n") };
    let postmortem = Postmortem::new(crash, &Vec::from_iter(builds));
    print(postmortem.to_string())?;
    if builds.is_empty() {
        print("To see lines, name the script's source or unstripped image after `crash`.\n")?;
    }
    Ok(postmortem.check_script()?)
}
