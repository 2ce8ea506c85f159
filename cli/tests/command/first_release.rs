//! `pmachine device upload` to a mock of a device of release 1, which knows no request for its features.

use std::io::{Read, Write};

use pmachine_core::format::crc32;
use pmachine_core::{Features, Program};
use serialport::{SerialPort, TTYPort};

use crate::folder::{Folder, Ran};

/// The content of a frame, without its zeros.
fn unstuffed(mut frame: &[u8]) -> Vec<u8> {
    let mut content = Vec::new();
    while let Some(&length) = frame.first() {
        content.extend(&frame[1..length.into()]);
        content.push(0);
        frame = &frame[length.into()..];
    }
    content.pop();
    content
}

fn reply(request: &[u8], message: &[u8]) -> Vec<u8> {
    let mut content = [&[1, 1], &request[2..6], message].concat();
    content.extend(crc32(&[&content]).to_le_bytes());
    let runs = content.split(|&byte| byte == 0).flat_map(|run| [&[run.len() as u8 + 1], run].concat());
    [0].into_iter().chain(runs).chain([0]).collect()
}

/// What follows one of postcard's numbers.
fn after_number(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.iter().position(|&byte| byte < 128).unwrap() + 1..]
}

/// It takes an image, and refuses to finish.
fn answer(message: &[u8], image: &mut Vec<u8>) -> Vec<u8> {
    match message[0] {
        0 => vec![3, 1, 1, 0, 0, 0, 0x80, 0x40, 0x80, 0x40],
        1 => vec![4, 0],
        2 => {
            image.extend(after_number(after_number(&message[1..])));
            vec![4, image.len() as u8 | 128, (image.len() >> 7) as u8]
        }
        3 => b"\x01\x0bit is whole".into(),
        _ => vec![0],
    }
}

/// Gives the image that the device got.
fn upload(folder: &Folder, arguments: &str) -> (Ran, Vec<u8>) {
    let (mut device, port) = TTYPort::pair().unwrap();
    let mut command = folder.start(&format!("device --port {} upload {arguments}", port.name().unwrap()));
    let (mut frame, mut image, mut byte) = (Vec::new(), Vec::new(), [0]);
    while command.try_wait().unwrap().is_none() {
        match device.read_exact(&mut byte).map(|()| byte[0]) {
            Ok(0) if !frame.is_empty() => {
                let request = unstuffed(&std::mem::take(&mut frame));
                let message = answer(&request[6..request.len() - 4], &mut image);
                device.write_all(&reply(&request, &message)).unwrap();
            }
            Ok(0) | Err(_) => {}
            Ok(byte) => frame.push(byte),
        }
    }
    (Ran::of(command), image)
}

const SCRIPT: &str = "var s: string[9]; begin s := 'old'; writeln(s + s) end.";

#[test]
fn a_source_is_built_for_machine_1() {
    let folder = Folder::with("a.pas", SCRIPT);
    let (ran, image) = upload(&folder, "a.pas");
    ran.fails_with(1, "so the script is built with `--machine 1`");
    ran.fails_with(1, "it is whole");
    assert!(!Program::load(&image).unwrap().features().contains(Features::PACKED));
    folder.write("got.pmi", image);
    folder.run("run got.pmi", "").succeeds_with("oldold\n");
}

#[test]
fn what_must_be_packed_is_not_sent() {
    let folder = Folder::with("a.pas", SCRIPT);
    folder.run("build a.pas", "").succeeds_with("");
    for arguments in ["a.pmi", "a.pas --machine 2"] {
        let (ran, image) = upload(&folder, arguments);
        ran.fails_with(1, "the device has the machine of release 1");
        assert!(image.is_empty(), "{arguments}");
    }
}
