//! One cost of each kernel, in pmachine and in its peers, and the ratios between them.

use std::iter::once;

use super::kernels::{ALL, BASIC};
use crate::page::{Table, grouped};

/// What pmachine is compared with.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Peer {
    /// Lua 5.4
    Lua,
    /// LuaJIT with its JIT off
    Luajit,
    /// wasm3
    Wasm3,
    /// wasmi with fuel
    Wasmi,
    /// C, compiled for the computer
    Native,
    /// C, compiled for the chip
    #[value(skip)]
    Gcc,
    /// pmachine's interpreter, beside its native code
    #[value(skip)]
    Interpreter,
}

impl Peer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Lua => "Lua 5.4",
            Self::Luajit => "LuaJIT, no JIT",
            Self::Wasm3 => "wasm3",
            Self::Wasmi => "wasmi with fuel",
            Self::Native => "native",
            Self::Gcc => "`gcc -O2`",
            Self::Interpreter => "interpreted",
        }
    }
}

pub struct Comparison {
    pub peers: Vec<Peer>,
    /// For each kernel, the cost in pmachine and then in each peer.
    pub rows: Vec<(&'static str, Vec<f64>)>,
}

impl Comparison {
    /// The place of a peer in a row, if it was measured.
    pub fn column(&self, peer: Peer) -> Option<usize> {
        Some(1 + self.peers.iter().position(|&measured| measured == peer)?)
    }

    /// The same for only some of the kernels.
    pub fn only(&self, is_kept: impl Fn(&str) -> bool) -> Self {
        let rows = self.rows.iter().filter(|(name, _)| is_kept(name)).cloned().collect();
        Self { peers: self.peers.clone(), rows }
    }

    /// The same without the device scripts.
    pub fn basic(&self) -> Self {
        self.only(|name| ALL[..BASIC].iter().any(|kernel| kernel.name == name))
    }

    /// The geometric mean of a column.
    pub fn mean(&self, column: usize) -> f64 {
        (self.rows.iter().map(|(_, costs)| costs[column].ln()).sum::<f64>() / self.rows.len() as f64).exp()
    }

    /// The geometric mean of pmachine's cost ÷ the peer's.
    pub fn mean_ratio(&self, peer: Peer) -> Option<f64> {
        Some(self.mean(0) / self.mean(self.column(peer)?))
    }

    /// The kernel in which pmachine does worst against the peer, and the ratio there.
    pub fn worst_ratio(&self, peer: Peer) -> Option<(&'static str, f64)> {
        let column = self.column(peer)?;
        self.rows
            .iter()
            .map(|(name, costs)| (*name, costs[0] / costs[column]))
            .max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Each peer's cost, with pmachine's ÷ that in brackets. A loss to an interpreter is bold.
    pub fn table(&self, unit: &str) -> Table {
        let ours = if self.peers.contains(&Peer::Interpreter) { "native" } else { "pmachine" };
        let mut table = Table::new([unit, ours].into_iter().chain(self.peers.iter().map(|peer| peer.name())));
        let means_of = |of: &Self| Vec::from_iter((0..=self.peers.len()).map(|column| of.mean(column)));
        let mut means = vec![("geometric mean", means_of(self))];
        if self.rows.len() == ALL.len() {
            means.push(("mean of `fib` to `host`", means_of(&self.basic())));
        }
        let figure =
            |cost: f64| if cost < 10.0 { format!("{cost:.1}") } else { grouped(cost.round() as u64) };
        for (name, costs) in self.rows.iter().chain(&means) {
            let beside = self.peers.iter().zip(&costs[1..]).map(|(&peer, &cost)| {
                let bold =
                    if costs[0] > cost && !matches!(peer, Peer::Native | Peer::Gcc) { "**" } else { "" };
                format!("{} ({bold}{:.2}{bold})", figure(cost), costs[0] / cost)
            });
            table.row(name, once(figure(costs[0])).chain(beside));
        }
        table
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_are_ours_over_theirs_and_losses_stand_out() {
        let rows = vec![("fast", vec![10.0, 80.0]), ("slow", vec![40.0, 20.0])];
        let comparison = Comparison { peers: vec![Peer::Wasm3], rows };
        assert!((comparison.mean_ratio(Peer::Wasm3).unwrap() - 0.5).abs() < 1e-9);
        assert_eq!(comparison.worst_ratio(Peer::Wasm3), Some(("slow", 2.0)));
        assert_eq!(comparison.mean_ratio(Peer::Lua), None);
        let table = comparison.table("ms").to_string();
        assert!(table.contains("20 (**2.00**)") && table.contains("40 (0.50)"), "{table}");
    }
}
