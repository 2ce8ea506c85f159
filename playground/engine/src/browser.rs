//! The engine as JavaScript sees it.

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Engine(crate::Engine);

#[wasm_bindgen]
impl Engine {
    /// A panic becomes an exception with its message. The module cannot be used after that.
    #[wasm_bindgen(constructor)]
    pub fn start() -> Self {
        std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
        Self(crate::Engine::default())
    }

    pub fn ask(&mut self, request: &str) -> Result<String, JsError> {
        Ok(self.0.ask(request)?)
    }

    pub fn advance(&mut self) -> bool {
        self.0.advance()
    }
}
