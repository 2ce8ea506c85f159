//! `pmachine key` and `pmachine sign`. `cargo xtask openssl` holds them against OpenSSL.

use ed25519_compact::KeyPair;
use ed25519_compact::reexports::ct_codecs::{Base64, Encoder, Hex};

use crate::folder::Folder;

const SIGN: &str = "sign a.p --product pump --version 3";

/// A folder with a script and the keys `owner.pem` and `other.pem`, and the owner's public half.
fn folder() -> (Folder, String) {
    let folder = Folder::with("a.p", "ldc i 42|out i|stp");
    let [public, _] =
        ["owner.pem", "other.pem"].map(|name| folder.run(&format!("key new {name}"), "").stdout);
    (folder, public)
}

#[test]
fn a_new_key_is_private_and_is_never_overwritten() {
    let (folder, public) = folder();
    let key = folder.read("owner.pem");
    assert!(public.starts_with("-----BEGIN PUBLIC KEY-----\n") && key != folder.read("other.pem"));
    #[cfg(unix)]
    assert_eq!(
        std::os::unix::fs::MetadataExt::mode(&folder.path("owner.pem").metadata().unwrap()) & 0o777,
        0o600
    );

    folder.run("key new owner.pem", "").fails_with(1, "owner.pem: it exists");
    folder.run("key new missing/owner.pem", "").fails_with(2, "cannot write it");
    for command in
        ["key public other.pem", "key public owner.pem", "build a.p", &format!("{SIGN} --key other.pem")]
    {
        folder.run(&format!("{command} -o owner.pem"), "").fails_with(2, "would overwrite");
    }
    assert_eq!(folder.read("owner.pem"), key);
}

#[test]
fn the_public_half_comes_from_any_form_of_the_key() {
    let (folder, public) = folder();
    folder.run("key public owner.pem --raw -o owner.raw", "").succeeds_with("");
    assert_eq!(folder.read("owner.raw").len(), 32);
    let pem = String::from_utf8(folder.read("owner.pem")).unwrap();
    folder.write("public.pem", &public);
    folder.write("windows.pem", format!("\u{feff}The pump's key\r\n{}", pem.replace('\n', "\r\n")));
    folder.write(
        "utf16.pem",
        Vec::from_iter(format!("\u{feff}{pem}").encode_utf16().flat_map(u16::to_le_bytes)),
    );
    for name in ["owner.pem", "owner.raw", "public.pem", "windows.pem", "utf16.pem"] {
        folder.run(&format!("key public {name}"), "").succeeds_with(&public);
    }
}

#[test]
fn what_is_no_private_key_is_called_what_it_is() {
    let (folder, public) = folder();
    let pem = String::from_utf8(folder.read("owner.pem")).unwrap();
    for (text, cause) in [
        (public, "it is a public key"),
        (pem.replace("PRIVATE", "ENCRYPTED PRIVATE"), "it is encrypted"),
        (pem.replace("PRIVATE", "OPENSSH PRIVATE"), "it is in OpenSSH's format"),
        (pem.replace("K2Vw", "K2Vu"), "it is damaged, or is not an Ed25519 key"),
        (pem[..60].into(), "it is damaged"),
        (String::new(), "it is not an Ed25519 key in PEM form"),
    ] {
        folder.write("bad.pem", text);
        for command in [SIGN, "device --port missing revert"] {
            folder.run(&format!("{command} --key bad.pem"), "").fails_with(1, &format!("bad.pem: {cause}"));
        }
    }
    folder.run(&format!("{SIGN} --key missing.pem"), "").fails_with(2, "missing.pem: cannot read it");
}

#[test]
fn a_package_says_what_it_is_and_runs() {
    let (folder, public) = folder();
    folder.run(&format!("{SIGN} --key owner.pem"), "").succeeds_with("");
    folder.run("run a.pmp", "").succeeds_with("42");
    folder.run("run -", folder.read("a.pmp")).succeeds_with("42");
    let (info, key) = (folder.run("info a.pmp", "").stdout, public.lines().nth(1).unwrap());
    assert!(
        info.starts_with(&format!("package        version 3 for pump\nsigned by      {key}\n")),
        "{info}"
    );

    folder.run("sign a.pmp --product fan --version 4 --key other.pem -o b.pmp", "").succeeds_with("");
    let info: serde_json::Value = serde_json::from_str(&folder.run("info b.pmp --json", "").stdout).unwrap();
    assert_eq!((&info["package"]["product"], &info["package"]["version"]), (&"fan".into(), &4.into()));
    let long = "p".repeat(33);
    folder
        .run(&format!("sign a.p --product {long} --version 1 --key owner.pem"), "")
        .fails_with(2, "1 to 32 bytes");
}

#[test]
fn a_package_that_is_not_as_it_was_signed_is_refused() {
    let (folder, _) = folder();
    folder.run(&format!("{SIGN} --key owner.pem"), "").succeeds_with("");
    let good = folder.read("a.pmp");
    let flipped = |at: usize| [&good[..at], &[good[at] ^ 2], &good[at + 1..]].concat();
    for (bytes, cause) in [
        (flipped(0), "not a signed package"),
        (flipped(4), "format 3"),
        (flipped(38), "altered"),
        (flipped(good.len() - 1), "altered"),
        (good[..100].into(), "cut short"),
        (good[..good.len() - 1].into(), "cut short"),
        ([&good[..], b"\n"].concat(), "altered"),
    ] {
        folder.write("bad.pmp", bytes);
        let ran = folder.run("device --port missing upload bad.pmp", "");
        ran.fails_with(1, "bad.pmp: ");
        ran.fails_with(1, cause);
    }
}

#[test]
fn a_signature_made_elsewhere_gives_the_same_package() {
    let (folder, public) = folder();
    folder.write("public.pem", public);
    folder.run(&format!("{SIGN} --key owner.pem"), "").succeeds_with("");
    folder.run(&format!("{SIGN} --message -o message"), "").succeeds_with("");
    let pair = KeyPair::from_pem(&String::from_utf8(folder.read("owner.pem")).unwrap()).unwrap();
    let signature = pair.sk.sign(folder.read("message"), None);
    let texts = [Base64::encode_to_string(signature), Hex::encode_to_string(signature)];
    for form in
        texts.map(|text| (text.unwrap() + "\r\n").into_bytes()).into_iter().chain([signature.to_vec()])
    {
        folder.write("signature", form);
        folder.run(&format!("{SIGN} --key public.pem --signature signature -o b.pmp"), "").succeeds_with("");
        assert_eq!(folder.read("b.pmp"), folder.read("a.pmp"));
    }
    for wrong in [format!("{SIGN}0 --key public.pem"), format!("{SIGN} --key other.pem")] {
        folder
            .run(&format!("{wrong} --signature signature"), "")
            .fails_with(1, "signature: it is not the signature of");
    }
    folder.run(&format!("{SIGN} --key public.pem --signature message"), "").fails_with(1, "has 64 bytes");
}
