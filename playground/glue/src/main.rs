//! `glue ENGINE.wasm FOLDER` writes the module that a browser loads, and the JavaScript that calls it.
//!
//! wasm-bindgen's command must have the very version of its library. Here one lock file gives both.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [_, module, folder] = &Vec::from_iter(std::env::args_os())[..] else {
        bail!("usage: glue ENGINE.wasm FOLDER")
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("engine").web(true)?;
    bindgen.omit_default_module_path(true).remove_name_section(true).remove_producers_section(true);
    bindgen.generate(folder)
}
