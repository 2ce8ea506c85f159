//! Whatever the line does to a frame costs a retry, and never the link.

use std::cell::Cell;

use fastrand::Rng;
use pmachine_update::{ClientError, Setting, Update};

use crate::device::{BUILT_IN, Device, Error, FLASH, good};
use crate::flash::Power;
use crate::line::{FAULTS, Line, To, rewrite, spoil};

/// Uploads a script and changes its setting, and gives the flash and the number of operations on it.
fn converse(line: &Line<'_>, script: &[u8]) -> (Vec<u8>, usize) {
    let (mut flash, power) = (vec![0xff; FLASH], Power::default());
    let mut device: Device = Device::boot(&mut flash, &power, line);
    assert_eq!(device.update(script).unwrap().update, Update::Confirmed);
    device.talk(|client| {
        client.set("version", Setting::Integer(77)).unwrap();
        assert_eq!(client.get("version"), Ok(Setting::Integer(77)));
    });
    (flash, power.operations())
}

#[test]
fn each_fault_at_each_frame_costs_at_most_one_retry() {
    let (script, mut dice) = (good(1, 600), Rng::with_seed(1));
    let mut run = |faulty: usize, fault: usize| {
        let (frames, requests, mut last) = (Cell::new(0), Cell::new(0), [vec![], vec![]]);
        let line = Line::new(|to, frame: Vec<u8>| {
            requests.set(requests.get() + usize::from(to == To::Device));
            let earlier = std::mem::replace(&mut last[to as usize], frame.clone());
            let is_faulty = frames.replace(frames.get() + 1) == faulty;
            if is_faulty { spoil(fault, frame, &earlier, &mut dice) } else { frame }
        });
        (converse(&line, &script), frames.get(), requests.get())
    };
    let (clean, frames, clean_requests) = run(usize::MAX, 0);
    for (faulty, fault) in (0..frames).flat_map(|frame| (0..FAULTS).map(move |fault| (frame, fault))) {
        let (outcome, _, requests) = run(faulty, fault);
        assert!(outcome == clean, "fault {fault} in frame {faulty} changed what the flash went through");
        assert!(requests <= clean_requests + 1, "fault {fault} in frame {faulty} took {requests} requests");
    }
}

#[test]
fn a_line_that_spoils_one_frame_in_four() {
    let script = good(1, 1500);
    let clean = converse(&Line::clean(), &script);
    for seed in 0..100 {
        let (mut dice, mut last) = (Rng::with_seed(seed), [vec![], vec![]]);
        let line = Line::new(|to, frame: Vec<u8>| {
            let earlier = std::mem::replace(&mut last[to as usize], frame.clone());
            if dice.u8(..4) == 0 { spoil(dice.usize(..FAULTS), frame, &earlier, &mut dice) } else { frame }
        });
        assert!(converse(&line, &script).0 == clean.0, "seed {seed}");
    }
}

fn status_over(channel: impl FnMut(To, Vec<u8>) -> Vec<u8>) -> Option<Error> {
    let (mut flash, power, line) = (vec![0xff; FLASH], Power::default(), Line::new(channel));
    let mut device: Device = Device::boot(&mut flash, &power, &line);
    device.talk(|client| client.status().err())
}

#[test]
fn silence_an_echo_and_endless_noise_are_no_answer() {
    assert_eq!(status_over(|_, _| vec![]), Some(ClientError::Silent));
    assert_eq!(
        status_over(|_, frame| if frame.len() > 14 { vec![0x55; 100_000] } else { frame }),
        Some(ClientError::Silent)
    );
    let mut request = vec![];
    let echo = |to, frame: Vec<u8>| {
        if to == To::Device {
            request = frame;
        }
        request.clone()
    };
    assert_eq!(status_over(echo), Some(ClientError::Silent));
}

#[test]
fn another_version_or_request_is_answered_as_such() {
    let changing = |way: To, at: usize, byte: u8| {
        status_over(|to, frame| if to == way { rewrite(&frame, |content| content[at] = byte) } else { frame })
    };
    assert_eq!(changing(To::Desktop, 0, 2), Some(ClientError::Version(2)));
    assert_eq!(changing(To::Device, 0, 2), Some(ClientError::Unsupported));
    assert_eq!(changing(To::Device, 6, 100), Some(ClientError::Unsupported));
}

#[test]
fn fields_that_a_later_release_adds_are_passed_over() {
    assert_eq!(status_over(|_, frame| rewrite(&frame, |content| content.extend([1, 2, 3]))), None);
}

#[test]
fn requests_that_make_no_sense_leave_a_whole_script() {
    let script = good(1, 600);
    for seed in 0..300 {
        let mut dice = Rng::with_seed(seed);
        let (faulty, mut frames) = (dice.usize(..7), 0..);
        let line = Line::new(|to, frame: Vec<u8>| match to == To::Device && frames.next() == Some(faulty) {
            true => rewrite(&frame, |content| {
                let at = dice.usize(6..content.len().min(14));
                content[at] = if dice.bool() { dice.u8(..8) } else { dice.u8(..) };
            }),
            false => frame,
        });
        let (mut flash, power) = (vec![0xff; FLASH], Power::default());
        let mut device: Device = Device::boot(&mut flash, &power, &line);
        let _ = device.talk(|client| client.upload(&script, |_| {}).is_ok());
        assert!([&*BUILT_IN, &script].contains(&&device.script()), "seed {seed}");
    }
}
