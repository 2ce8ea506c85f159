//! Firmware that fetches a package by its own means.

use pmachine_update::{Download, Reason, Update};

use crate::parts::{self, Even, Serial};
use crate::product::{OWNER, Product, STRANGER, block_on, config, fragile, package};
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
