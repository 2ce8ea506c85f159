//! A desktop asks what the machine of a device has.

use pmachine_core::Features;

use crate::line::{To, rewrite};
use crate::new_product;

#[test]
fn anyone_may_ask_for_the_features() {
    assert_eq!(new_product().anyone().has_features(Features::PACKED), Ok(Some(true)));
}

/// To release 1 the request is one that it does not know.
#[test]
fn a_device_that_does_not_know_the_request_does_not_say() {
    let mut product = new_product();
    product.channel = Box::new(|to, frame| match to {
        To::Device => rewrite(&frame, |content| *content.last_mut().unwrap() = 127),
        To::Desktop => frame,
    });
    assert_eq!(product.anyone().has_features(Features::PACKED), Ok(None));
}
