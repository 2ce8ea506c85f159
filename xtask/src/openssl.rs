//! `cargo xtask openssl`: OpenSSL and `pmachine` read each other's keys, and verify each other's signatures.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::{product, tool};

/// Check keys and signatures against OpenSSL, in both directions
#[derive(clap::Args)]
pub struct Openssl;

impl Openssl {
    pub fn execute(self) -> Result<()> {
        tool::require("openssl", "sudo apt-get install openssl")?;
        let (folder, pmachine) = (tempfile::tempdir()?, product::pmachine("dev")?);
        let path = |name: &str| folder.path().join(name);
        let command = |line: &str| {
            let mut words = line.split(' ');
            let mut command =
                Command::new(if words.next() == Some("openssl") { "openssl".as_ref() } else { &*pmachine });
            command.args(words).current_dir(folder.path());
            command
        };
        let run = |line: &str| tool::output(&mut command(line));
        let fails = |line: &str| command(line).output().map(|output| output.status.code() == Some(1));
        fs::copy("examples/queens.pas", path("a.pas"))?;
        run("pmachine key new ours.pem")?;
        run("openssl genpkey -algorithm ed25519 -out theirs.pem")?;

        for key in ["ours.pem", "theirs.pem"] {
            let public = run(&format!("openssl pkey -in {key} -pubout"))?;
            ensure!(
                run(&format!("pmachine key public {key}"))? == public,
                "the public halves of {key} differ"
            );
            fs::write(path("public.pem"), public)?;
            let sign = "pmachine sign a.pas --product pump --version 3";

            // A package is a statement of 126 bytes, a key of 32, a signature of 64, and the image.
            run(&format!("{sign} --key {key} -o ours.pmp"))?;
            let package = fs::read(path("ours.pmp"))?;
            for (name, bytes) in
                [("statement", &package[..126]), ("ours", &package[158..222]), ("image", &package[222..])]
            {
                fs::write(path(name), bytes)?;
            }
            let verify = "openssl pkeyutl -verify -rawin -pubin -inkey public.pem -sigfile ours -in";
            run(&format!("{verify} statement"))?;
            ensure!(fails(&format!("{verify} image"))?, "OpenSSL takes the signature for any message");
            run("openssl dgst -sha512 -binary -out hash image")?;
            ensure!(
                fs::read(path("hash"))? == package[62..126],
                "the statement lacks OpenSSL's hash of the image"
            );

            run(&format!("{sign} --message -o message"))?;
            run(&format!("openssl pkeyutl -sign -rawin -inkey {key} -in message -out theirs"))?;
            run(&format!("{sign} --key public.pem --signature theirs -o theirs.pmp"))?;
            ensure!(fs::read(path("theirs.pmp"))? == package, "the two signatures make different packages");
            ensure!(
                fails(&format!("{sign}0 --key public.pem --signature theirs"))?,
                "we take it for any version"
            );
        }
        println!("OpenSSL verifies our signatures, and we verify its.");
        Ok(())
    }
}
