//! The components of a file. It holds them as they are laid out in cells, whatever the program's own layout.

use std::collections::HashMap;

use super::Lowerer;
use super::build::{ADDRESS, integer};
use crate::pascal::layout::{Layout, Offset};
use crate::pascal::low::Expr;
use crate::pascal::types::{Range, Type, TypeId};

/// The kinds of node in a map; `locate` in `library/files.pas` follows one.
const CELLS: i32 = 0;
const BYTES: i32 = 1;
const ARRAY: i32 = 2;
const RECORD: i32 = 3;

/// For each component type that has packed parts, a table that leads from a cell in the file to its place.
pub type Maps = HashMap<TypeId, Expr>;

impl Lowerer<'_> {
    /// The cells that a component has in the file, and how they lie: 1 if it is one byte there, 4 if they
    /// lie as in STORE, or else the address of a map.
    pub(super) fn component_form(&mut self, file: TypeId) -> [Expr; 2] {
        let component = self.types.component(file).expect("the caller saw a file");
        if !self.layout.has_bytes(component) {
            let is_byte =
                self.types.is_ordinal(component) && Range::BYTE.contains(self.types.range(component));
            return [self.size(component), integer(if is_byte { 1 } else { 4 })];
        }
        self.has_bytes.set(true);
        if !self.file_maps.contains_key(&component) {
            // The first cell leads to the root.
            let mut map = vec![0];
            map[0] = self.map_node(component, &mut map, &mut HashMap::new());
            let table = self.table(map, ADDRESS);
            self.file_maps.insert(component, table);
        }
        [integer(self.layout.unpacked().size(component)), self.file_maps[&component].clone()]
    }

    /// Adds the node for a type unless it is `known`, and gives where it is.
    fn map_node(&self, ty: TypeId, map: &mut Vec<i32>, known: &mut HashMap<TypeId, i32>) -> i32 {
        if let Some(&node) = known.get(&ty) {
            return node;
        }
        let in_cells = self.layout.unpacked();
        let node = match self.types.get(ty) {
            _ if self.layout.is_packed(ty) => vec![BYTES],
            Type::Array(array) if self.layout.has_bytes(ty) => {
                let sizes = [in_cells, &self.layout].map(|layout| layout.cells(array.element) as i32);
                vec![ARRAY, sizes[0], sizes[1], self.map_node(array.element, map, known)]
            }
            Type::Record(record) if self.layout.has_bytes(ty) => {
                let start = |layout: &Layout, field| match layout.field(ty, field) {
                    Offset::Cells(cells) => cells as i32,
                    Offset::Bytes(bytes) => bytes as i32 / 4,
                };
                // From the last to the first. The variants have no bytes, so they are one run of cells.
                let mut node = vec![RECORD];
                if let Some(part) = &record.variant_part {
                    map.push(CELLS);
                    let starts = [in_cells, &self.layout].map(|layout| layout.variants(ty, part) as i32);
                    node.extend([starts[0], starts[1], map.len() as i32 - 1]);
                }
                for (index, field) in record.fields.iter().enumerate().rev().filter(|(_, it)| !it.in_variant)
                {
                    let inner = self.map_node(field.ty, map, known);
                    node.extend([start(in_cells, index), start(&self.layout, index), inner]);
                }
                node
            }
            _ => vec![CELLS],
        };
        known.insert(ty, map.len() as i32);
        map.extend(node);
        known[&ty]
    }
}
