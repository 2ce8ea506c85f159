//! `disassemble`: the P-code around a place.

use serde_json::json;

use super::adapter::Adapter;
use super::request::{Arguments, Reply};

/// The address of the code. A client asks for instructions before the first, and they need addresses too.
const BASE: i64 = 0x1000_0000;

const MAX_INSTRUCTIONS: usize = 10_000;

pub fn address(offset: impl Into<i64>) -> String {
    format!("{:#x}", (BASE + offset.into()).max(0))
}

impl Adapter {
    pub(super) fn disassemble(&self, arguments: Arguments<'_>) -> Reply {
        let reference: &str = arguments.required("memoryReference")?;
        let at = reference.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let at = at.ok_or_else(|| format!("{reference:?} is no address in the code"))?;
        let shift = |name| Ok::<_, String>(arguments.optional::<i64>(name)?.unwrap_or(0).clamp(-BASE, BASE));
        let (starts, offset) = (self.debugger.instructions(), i64::from(at) - BASE + shift("offset")?);
        let (count, last) = (starts.len() as i64, starts.last().map_or(0, |&last| i64::from(last)));
        // Outside the code, each address counts as an instruction.
        let number = match offset {
            ..0 => offset,
            _ if offset > last => count - 1 + offset - last,
            _ => starts.partition_point(|&start| i64::from(start) <= offset) as i64 - 1,
        };
        let (code, wanted) = (self.listing.disassembly(), arguments.required::<usize>("instructionCount")?);
        if wanted > MAX_INSTRUCTIONS {
            return Err(format!("`instructionCount` must be at most {MAX_INSTRUCTIONS}"));
        }
        let listed = (number + shift("instructionOffset")?..).take(wanted).map(|number| {
            let Some(&offset) = usize::try_from(number).ok().and_then(|number| starts.get(number)) else {
                let offset = if number < 0 { number } else { last + number - count + 1 };
                return json!({"address": address(offset), "instruction": "", "presentationHint": "invalid"});
            };
            let mut shown = json!({"address": address(offset), "instruction": code.instruction(offset)});
            if let Some((file, line)) = self.debugger.place(offset) {
                (shown["location"], shown["line"]) =
                    (self.sources.source(file), self.breakpoints.origin.client_line(line).into());
            }
            shown
        });
        Ok(json!({"instructions": Vec::from_iter(listed)}))
    }
}
