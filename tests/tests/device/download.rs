//! Firmware that fetches a package by its own means.

use pmachine_update::{Download, Origin, Reason, Update};

use crate::parts::{self, Even, Serial};
use crate::product::{OWNER, Product, STRANGER, block_on, config, fragile, package, script};
use crate::{assert_has, new_product, reset};

/// The main loop goes on between the pieces.
fn download(product: &mut Product, bytes: &[u8], piece: usize) -> Result<Update, Reason> {
    let mut download = Download::new();
    for piece in bytes.chunks(piece) {
        product.turn();
        download.write(&mut product.device, &mut product.flash, piece)?;
    }
    download.finish().map(|()| product.after_trial().update)
}

#[test]
fn a_package_is_installed_from_pieces_of_any_size() {
    let mut product = new_product();
    for (number, piece) in (1..).zip([1, 7, 192, 222, 223, 5000]) {
        assert_eq!(
            download(&mut product, &package(OWNER, "pump", number, &fragile(number)), piece),
            Ok(Update::Confirmed)
        );
        assert_eq!(product.get("number"), format!("Integer({number})"));
    }
    assert_eq!(reset().anyone().details().unwrap().unwrap().version, 6);
}

/// A script that is longer by a byte or so for each of `padding`.
fn long(padding: usize) -> Vec<u8> {
    let texts = (0..padding).step_by(100).map(|at| format!("title := '{at:x<0$}'", (padding - at).min(100)));
    script(1, "", &Vec::from_iter(texts).join(";"))
}

#[test]
fn an_image_may_end_anywhere_in_a_chunk_and_be_followed_by_padding() {
    let images = Vec::from_iter((0..200).chain([1000]).map(long));
    assert!(images.iter().any(|image| image.len() % 192 == 0) && images[200].len() > 1200);
    for (image, is_open) in images.iter().zip([false, true].into_iter().cycle()) {
        parts::install(&[], 0xff);
        let mut product = if is_open { Product::with(config::<Even>(), None) } else { reset() };
        let file = if is_open { image.clone() } else { package(OWNER, "pump", 1, image) };
        assert_eq!(download(&mut product, &[&file[..], &[0x1a; 300]].concat(), 128), Ok(Update::Confirmed));
        assert_eq!(product.device.status().script, crate::id(image));
    }
}

#[test]
fn it_never_overwrites_the_script_that_is_about_to_be_loaded() {
    let next = package(OWNER, "pump", 9, &long(500));
    for is_reverted in [false, true] {
        let mut product = new_product();
        product.update(&fragile(1)).unwrap();
        if is_reverted {
            product.update(&fragile(2)).unwrap();
            product.device.revert(&mut product.flash, false).unwrap();
        } else {
            product.signed(OWNER).upload(&script(2, "", "level := clock"), |_| {}).unwrap();
            while product.device.status().update != Update::RolledBack {
                product.turn();
            }
        }
        let outcome = Download::new().write(&mut product.device, &mut product.flash, &next[..500]);
        assert_has(outcome.unwrap_err(), "poll the device first");
        assert_eq!(product.run_for(1000).device.status().origin, Origin::Slot(0));
        assert_eq!(download(&mut product, &next, 500), Ok(Update::Confirmed));
    }
}

#[test]
fn it_passes_the_checks_of_an_upload() {
    let (mut product, image) = (new_product(), fragile(1));
    let good = package(OWNER, "pump", 1, &image);
    let (mut altered, mut later) = (good.clone(), good.clone());
    *altered.last_mut().unwrap() ^= 1;
    later[4] = 2;
    for (bytes, cause) in [
        (&image[..], "unsigned"),
        (&package(STRANGER, "pump", 1, &image), "another key"),
        (&package(OWNER, "fan", 1, &image), "another product"),
        (&package(OWNER, "pump", 1, &[]), "not a pmachine image"),
        (&altered, "altered"),
        (&later, "format 2"),
        (b"<html>404", "not a signed package"),
        (&[], "cut short"),
        (&good[..100], "cut short"),
        (&good[..good.len() - 1], "cut short"),
    ] {
        assert_has(download(&mut product, bytes, 50).unwrap_err(), cause);
        assert_eq!(product.get("number"), "Integer(0)");
    }
}

#[test]
fn an_open_device_takes_an_image_or_any_package() {
    parts::install(&[], 0xff);
    let mut product = Product::with(config::<Even>(), None);
    for bytes in [fragile(1), package(STRANGER, "fan", 0, &fragile(2))] {
        assert_eq!(download(&mut product, &bytes, 5), Ok(Update::Confirmed));
    }
    assert_eq!(product.get("number"), "Integer(2)");
}

#[test]
fn it_works_with_an_async_driver() {
    parts::install(&[], 0xff);
    let (mut product, mut download) = (Product::<Serial>::boot(), Download::new());
    product.turn();
    block_on(download.write_async(
        &mut product.device,
        &mut product.flash,
        &package(OWNER, "pump", 1, &fragile(1)),
    ))
    .unwrap();
    download.finish().unwrap();
    assert_eq!(
        (product.after_trial().update, product.get("number")),
        (Update::Confirmed, "Integer(1)".into())
    );
}
