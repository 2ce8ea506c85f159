//! Models (1.3.l): where an area's keys lie, as a table that stays in the image.
//!
//! A pointer begins with its key, so the collector need not tell the two apart. A model is not a
//! list but a node that joins two earlier models, so the table grows with the number of `JOIN`s
//! even where each of them doubles the type.

use std::collections::HashMap;

/// The keys of a type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Model {
    /// An index into [`Models::joins`]; none if it has fewer than two keys.
    join: Option<usize>,
    /// Added to the offset of every key.
    shift: i32,
    keys: i32,
    /// The cells up to the end of its last key or pointer.
    extent: i32,
}

impl Model {
    /// One key or pointer, of this many cells, at offset 0.
    pub fn single(cells: i32) -> Self {
        Self { join: None, shift: 0, keys: 1, extent: cells }
    }

    pub fn extent(self) -> i32 {
        self.extent
    }

    /// `model + distance` (1.3.o).
    pub fn shifted(self, distance: i32) -> Self {
        match self.keys {
            0 => self,
            _ => Self { shift: self.shift + distance, extent: self.extent + distance, ..self },
        }
    }
}

/// The collector enters `lighter`, and goes on with `heavier` afterwards. As `lighter` has at most
/// half the keys, fewer than 28 joins ever wait to go on.
struct Join {
    lighter: Model,
    heavier: Model,
    /// How many may wait while this one is walked.
    depth: i32,
}

/// The paper's hyper-model (1.3.n): a fixed part, then elements until the end of the area.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct HyperModel {
    is_locale: bool,
    head: Model,
    first_element: Model,
    stride: i32,
}

/// The place in the table of an area's model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AreaModel(pub i32);

/// The cells of an area's entry in the table, in order.
pub const AREA_FIELDS: [&str; 6] = ["IS_LOCALE", "HEAD", "HEAD_AT", "ELEMENT", "ELEMENT_AT", "STRIDE"];

/// The cells of a node. With no `INNER` node, a key lies at `INNER_AT`.
pub const NODE_FIELDS: [&str; 4] = ["INNER", "INNER_AT", "REST", "REST_AT"];

/// The models of a program.
pub struct Models {
    joins: Vec<Join>,
    areas: HashMap<HyperModel, AreaModel>,
    /// `Model[A]`, which a locale starts with.
    links: Model,
}

impl Default for Models {
    fn default() -> Self {
        let mut models = Self { joins: Vec::new(), areas: HashMap::new(), links: Model::default() };
        models.links = models.union(Model::single(1), Model::single(1).shifted(1));
        models.of_locale(Model::default());
        models.of_locale(models.links);
        models
    }
}

impl Models {
    pub const C_LOCALE: AreaModel = AreaModel(0);
    pub const NEW_LOCALE: AreaModel = AreaModel(AREA_FIELDS.len() as i32);

    pub fn links(&self) -> Model {
        self.links
    }

    /// The union of two models that have no cell in common.
    pub fn union(&mut self, first: Model, second: Model) -> Model {
        let (lighter, heavier) = if first.keys < second.keys { (first, second) } else { (second, first) };
        if lighter.keys == 0 {
            return heavier;
        }
        let depth = |model: Model| model.join.map(|join| self.joins[join].depth);
        let depth = depth(lighter).map_or(0, |depth| depth + 1).max(depth(heavier).unwrap_or(0));
        self.joins.push(Join { lighter, heavier, depth });
        let (keys, extent) = (first.keys + second.keys, first.extent.max(second.extent));
        Model { join: Some(self.joins.len() - 1), shift: 0, keys, extent }
    }

    pub fn of_locale(&mut self, head: Model) -> AreaModel {
        self.of_area(HyperModel { is_locale: true, head, first_element: Model::default(), stride: 0 })
    }

    pub fn of_generated(&mut self, head: Model, first_element: Model, stride: i32) -> AreaModel {
        self.of_area(HyperModel { is_locale: false, head, first_element, stride })
    }

    fn of_area(&mut self, area: HyperModel) -> AreaModel {
        let next = AreaModel((self.areas.len() * AREA_FIELDS.len()) as i32);
        *self.areas.entry(area).or_insert(next)
    }

    /// The joins that the model of some area is or holds.
    fn used_joins(&self) -> Vec<bool> {
        let mut used = vec![false; self.joins.len()];
        let models = self.areas.keys().flat_map(|area| [area.head, area.first_element]);
        models.filter_map(|model| model.join).for_each(|join| used[join] = true);
        for (index, join) in self.joins.iter().enumerate().rev() {
            if used[index] {
                [join.lighter.join, join.heavier.join]
                    .into_iter()
                    .flatten()
                    .for_each(|part| used[part] = true);
            }
        }
        used
    }

    /// The table, and how many nodes may wait while the collector walks it. It holds the areas, the
    /// node of a single key, and the joins. A node is named by its place, and 0 is the empty model.
    pub fn table(&self) -> (Vec<i32>, i32) {
        let single = self.areas.len() * AREA_FIELDS.len();
        let mut table = vec![0; single + NODE_FIELDS.len()];
        let (mut places, mut depth) = (vec![0; self.joins.len()], 0);
        let node = |places: &[i32], model: Model| match model.join {
            Some(join) => places[join],
            None => model.keys * single as i32,
        };
        for (index, _) in self.used_joins().into_iter().enumerate().filter(|&(_, used)| used) {
            let Join { lighter, heavier, .. } = self.joins[index];
            places[index] = table.len() as i32;
            depth = depth.max(self.joins[index].depth);
            let inner = lighter.join.map_or(0, |join| places[join]);
            table.extend([inner, lighter.shift, node(&places, heavier), heavier.shift]);
        }
        for (&HyperModel { is_locale, head, first_element, stride }, &AreaModel(place)) in &self.areas {
            let (head_node, element_node) = (node(&places, head), node(&places, first_element));
            let entry = [is_locale.into(), head_node, head.shift, element_node, first_element.shift, stride];
            table[place as usize..][..AREA_FIELDS.len()].copy_from_slice(&entry);
        }
        (table, depth)
    }
}
