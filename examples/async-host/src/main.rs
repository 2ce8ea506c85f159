//! Two scripts blink two lamps on one thread. Each `delay` awaits a timer, while the other script runs.
//!
//! Only the timer and the executor are Tokio's; the same loop suits Embassy.

use std::task::Poll;
use std::time::Duration;

use pmachine_core::{Event, Host, Image, Machine, RunError, Store, include_script};

const SCRIPT: Image = include_script!("blink.pas");

struct Lamp {
    name: &'static str,
    switches: u32,
    /// What the script has asked to wait for.
    delay: Option<Duration>,
}

/// Runs the script's `blink`, and counts how often the lamp was switched.
async fn blink(name: &'static str, times: i32, ms: u16) -> Result<u32, RunError> {
    let mut host = Host::new()
        .import("led", |lamp: &mut Lamp, lit: bool| {
            println!("{} {}", lamp.name, if lit { "on" } else { "off" });
            lamp.switches += 1;
        })
        .import("delay", |lamp: &mut Lamp, ms: u16| {
            lamp.delay = Some(Duration::from_millis(ms.into()));
            Poll::<()>::Pending
        });
    let mut lamp = Lamp { name, switches: 0, delay: None };
    let mut machine = Machine::new(SCRIPT.load()?, Store::<{ SCRIPT.store_bound() }>::new())?;
    host.finish(&mut machine, &mut lamp, 100)?;

    machine.start("blink", (times, ms))?;
    while host.run(&mut machine, &mut lamp, 100)? != Event::Done {
        match lamp.delay.take() {
            Some(delay) => {
                tokio::time::sleep(delay).await;
                machine.answer(())?;
            }
            // Its fuel is spent, so the other tasks have their turn.
            None => tokio::task::yield_now().await,
        }
    }
    Ok(lamp.switches)
}

fn blink_both() -> Result<[u32; 2], Box<dyn std::error::Error>> {
    tokio::runtime::Builder::new_current_thread().enable_time().build()?.block_on(async {
        let (red, green) = (tokio::spawn(blink("red", 3, 20)), tokio::spawn(blink("green", 2, 30)));
        Ok([red.await??, green.await??])
    })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    blink_both().map(drop)
}

#[test]
fn both_scripts_run_to_their_ends() {
    assert_eq!(blink_both().unwrap(), [6, 4]);
}
