//! What the page can ask for. `page/engine/protocol.ts` has the same shapes.

use serde::Deserialize;

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "camelCase")]
pub enum Request {
    /// Compiles a program, and goes to its start.
    Load(Setup),
    #[serde(untagged)]
    Session(Command),
}

#[derive(Deserialize)]
pub struct Setup {
    pub source: String,
    /// The name of a language, or of a dialect of P-code.
    pub language: String,
    pub check: bool,
    pub cells: usize,
}

/// A request to the program that is loaded.
#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "camelCase")]
pub enum Command {
    /// Sets out for a goal. The engine's `advance` then gets there in slices.
    Go {
        goal: Stride,
    },
    Stop,
    Back {
        goal: Stride,
    },
    Restart,
    Breakpoints {
        lines: Vec<u32>,
    },
    Type {
        lines: Vec<String>,
    },
    EndInput,
    /// Draws cells at both ends of a fold.
    Unfold {
        start: i32,
        end: i32,
    },
    Fold,
    /// Draws the cell with an address, or of a variable.
    Find {
        text: String,
    },
    View,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Stride {
    Instruction,
    Line,
    Over,
    Out,
    Run,
}
