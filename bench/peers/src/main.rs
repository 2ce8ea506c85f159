//! Runs a Wasm kernel in wasmi, with fuel: `wasmi FILE ROUNDS`.

use board::{Board, Imports};
use wasmi::{Caller, Config, Engine, Linker, Module, Store};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, file, rounds] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: wasmi FILE ROUNDS".into());
    };
    let engine = Engine::new(Config::default().consume_fuel(true));
    let module = Module::new(&engine, std::fs::read(file)?)?;
    let mut store = Store::new(&engine, Board::new(|_| {}));
    store.set_fuel(u64::MAX)?;
    let mut linker = Linker::new(&engine);
    linker.func_wrap("env", "sample", |mut host: Caller<'_, Board>, channel: i32| {
        host.data_mut().sample(channel)
    })?;
    linker.func_wrap("env", "drive", |mut host: Caller<'_, Board>, channel: i32, level: i32| {
        host.data_mut().drive(channel, level)
    })?;
    let run = linker.instantiate_and_start(&mut store, &module)?.get_typed_func::<i32, i32>(&store, "run")?;
    println!("{}", run.call(&mut store, rounds.parse()?)?);
    Ok(())
}
