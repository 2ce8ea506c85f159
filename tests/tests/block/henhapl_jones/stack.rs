//! The list of dynamic areas, BL, with the denotations of each: the state of section 2.1.1.

use std::rc::Rc;

use pmachine_compiler::block::syntax::{Block, Name};

use super::prepass::{BlockName, Prepass, Scope};

/// The activation of a block or a procedure.
#[derive(Default)]
pub struct Area {
    pub block: BlockName,
    /// Its first cell.
    pub base: usize,
    /// The text that it runs.
    pub text: Rc<Block>,
    pub is_procedure: bool,
    pub via_parameter: bool,
    /// The model's own: the next area in its chain, and what it must restore on exit.
    pub link: usize,
    pub saved: Vec<usize>,
}

pub struct Cell {
    pub name: String,
    pub area: usize,
    pub denotation: Denotation,
}

#[derive(Clone)]
pub enum Denotation {
    Variable(Option<i32>),
    Procedure,
    Label,
    Parameter(Passed),
}

/// `parm-den`: the cell that an argument named and, for a procedure, what the model had it carry.
#[derive(Clone)]
pub struct Passed {
    pub cell: usize,
    pub carried: Option<Rc<[usize]>>,
}

pub struct Stack {
    pub prepass: Prepass,
    /// The first is the dummy procedure around the program.
    pub areas: Vec<Area>,
    pub cells: Vec<Cell>,
    steps: std::cell::Cell<usize>,
}

impl Stack {
    pub fn new(prepass: Prepass) -> Self {
        Self {
            prepass,
            areas: vec![Area { is_procedure: true, ..Area::default() }],
            cells: vec![],
            steps: 0.into(),
        }
    }

    pub fn step(&self, steps: usize) {
        self.steps.update(|before| before + steps);
    }

    /// The steps since this was last asked.
    pub fn take_steps(&self) -> usize {
        self.steps.take()
    }

    pub fn top(&self) -> usize {
        self.areas.len() - 1
    }

    pub fn newest(&mut self) -> &mut Area {
        self.areas.last_mut().expect("the first area stays")
    }

    pub fn scope(&self, area: usize) -> &Scope {
        self.prepass.scope(self.areas[area].block)
    }

    pub fn pop(&mut self) -> Area {
        let area = self.areas.pop().expect("the first area stays");
        self.cells.truncate(area.base);
        area
    }

    /// Leaves all areas after `area` at once.
    pub fn cut_back(&mut self, area: usize) {
        while self.top() > area {
            self.pop();
        }
    }

    /// Sets the link of the newest area.
    pub fn link_to(&mut self, area: usize) {
        self.step(1);
        self.newest().link = area;
    }

    /// The areas that the links lead through, from `start` up to the first area. Each is a step.
    pub fn chain(&self, start: usize) -> impl Iterator<Item = usize> {
        let links = std::iter::successors(Some(start), |&area| Some(self.areas[area].link));
        links.take_while(|&area| area > 0).inspect(|_| self.step(1))
    }

    /// The cell of a name, if the area introduces it.
    pub fn local(&self, area: usize, name: &Name) -> Option<usize> {
        let end = self.areas.get(area + 1).map_or(self.cells.len(), |next| next.base);
        (self.areas[area].base..end).rfind(|&cell| self.cells[cell].name == name.text)
    }

    /// The cell of a name in the area that a display gave.
    pub fn declared(&self, area: usize, name: &Name) -> usize {
        self.step(1);
        self.local(area, name).expect("the area is one of the declaring block")
    }

    /// The area of the procedure that an area belongs to.
    pub fn procedure_of(&self, area: usize) -> usize {
        (0..=area).rfind(|&area| self.areas[area].is_procedure).expect("the first area is a procedure's")
    }

    pub fn most_recent(&self, block: BlockName) -> usize {
        self.areas.iter().rposition(|area| area.block == block).expect("the block is active")
    }
}
