//! What a call costs beside a plain mlua function, and what 10,000 machines weigh. `costs.lua` measures.

use mlua::Lua;

/// Each size is weighed in a process of its own, since an allocator keeps what was freed.
const STORES: [&str; 4] = ["64", "256", "1024", "4096"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let store = std::env::args().find_map(|argument| argument.parse::<u32>().ok());
    let lua = Lua::new();
    let plain = lua.create_function(|_, n: i32| Ok(n + 1))?;
    let arguments = (pmachine_lua::module(&lua)?, plain, store);
    lua.load(include_str!("costs.lua")).set_name("=costs.lua").call::<()>(arguments)?;
    for cells in STORES.iter().filter(|_| store.is_none() && cfg!(target_os = "linux")) {
        let weighed = std::process::Command::new(std::env::current_exe()?).arg(cells).status()?;
        weighed.success().then_some(()).ok_or("weighing failed")?;
    }
    Ok(())
}
