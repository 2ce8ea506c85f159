//! The blocks of the heap that variables lead to, each named by the shortest way there.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use pmachine_debugger::{Inspector, Shape, Variable};

use super::names::cells;

/// The search ends after so many values, and looks at so many elements of an array.
const MOST_VALUES: usize = 8000;
const MOST_ELEMENTS: usize = 256;

/// Of a longer path, the middle is left out.
const LONGEST_PATH: usize = 60;

pub struct Block {
    pub end: i32,
    pub path: String,
    /// Its fields, or the one value that it is.
    pub parts: Vec<Variable>,
}

/// By their addresses.
pub type Blocks = BTreeMap<i32, Block>;

pub fn blocks(inspector: Inspector<'_>, roots: Vec<Variable>, heap: &Range<i32>) -> Blocks {
    let mut blocks = Blocks::new();
    let mut queue = VecDeque::from_iter(roots.into_iter().map(|root| (root.name, root.value)));
    for seen in (0..MOST_VALUES).take_while(|_| !heap.is_empty()) {
        let Some((path, value)) = queue.pop_front() else { break };
        let mut parts = inspector.parts(&value, 0, MOST_ELEMENTS);
        if inspector.shape(&value) == Shape::Pointer {
            let placed = || parts.iter().filter_map(|part| cells(inspector, &part.value));
            let whole = placed().reduce(|one, other| one.start.min(other.start)..one.end.max(other.end));
            let Some(whole) = whole.filter(|it| heap.contains(&it.start) && !blocks.contains_key(&it.start))
            else {
                continue;
            };
            parts.iter_mut().filter(|part| part.path == "^").for_each(|part| part.name.clear());
            blocks.insert(
                whole.start,
                Block { end: whole.end, path: format!("{path}^"), parts: parts.clone() },
            );
        }
        let room = MOST_VALUES.saturating_sub(seen + queue.len());
        let leads_on =
            |part: &Variable| !matches!(inspector.shape(&part.value), Shape::Scalar | Shape::Whole);
        let next = parts.into_iter().filter(leads_on).take(room);
        queue.extend(next.map(|part| (shortened(format!("{path}{}", part.path)), part.value)));
    }
    blocks
}

fn shortened(mut path: String) -> String {
    if path.len() > LONGEST_PATH {
        let [start, end] =
            [LONGEST_PATH / 3, path.len() - LONGEST_PATH / 3].map(|at| path.floor_char_boundary(at));
        path.replace_range(start..end, "…");
    }
    path
}
