//! The manual's bar chart, as SVG: every interpreter's cost as a part of Lua 5.4's.

use std::fmt::{self, Write};

use super::{Comparison, Peer};

const LABELS: f64 = 110.0;
const PANEL: f64 = 330.0;
const GAP: f64 = 50.0;
const TOP: f64 = 70.0;
const ROW: f64 = 52.0;
const BAR: f64 = 11.0;

/// pmachine, which is column 0, and the peers that get a bar. The colours are safe for the colour-blind.
const SERIES: [(Option<Peer>, &str); 4] = [
    (None, "#0072b2"),
    (Some(Peer::Luajit), "#bbbbbb"),
    (Some(Peer::Wasm3), "#e69f00"),
    (Some(Peer::Wasmi), "#009e73"),
];

pub fn draw(desktop: &Comparison, chip: &Comparison) -> Result<String, fmt::Error> {
    let names = Vec::from_iter(desktop.rows.iter().map(|row| row.0).chain(["geometric mean"]));
    let (width, height) = (LABELS + 2.0 * (PANEL + GAP), TOP + ROW * names.len() as f64 + 24.0);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
         font-family='sans-serif' font-size='12' fill='#222'>\n\
         <title>Time and instructions as a part of Lua 5.4's; shorter is better</title>\n\
         <rect width='{width}' height='{height}' fill='white'/>\n"
    );
    for (index, (peer, colour)) in SERIES.into_iter().enumerate() {
        let (x, name) = (LABELS + 130.0 * index as f64, peer.map_or("pmachine", Peer::name));
        writeln!(svg, "<rect x='{x}' y='12' width='{BAR}' height='{BAR}' fill='{colour}'/>")?;
        writeln!(svg, "<text x='{}' y='22'>{name}</text>", x + 16.0)?;
    }
    for (row, name) in names.iter().enumerate() {
        let y = TOP + ROW * (row as f64 + 0.5) + 4.0;
        writeln!(svg, "<text x='{}' y='{y}' text-anchor='end'>{name}</text>", LABELS - 8.0)?;
    }
    panel(&mut svg, LABELS, "Desktop: time ÷ Lua 5.4", desktop)?;
    panel(&mut svg, LABELS + PANEL + GAP, "Cortex-M4: instructions ÷ Lua 5.4", chip)?;
    Ok(svg + "</svg>\n")
}

fn panel(svg: &mut String, left: f64, title: &str, comparison: &Comparison) -> fmt::Result {
    let Some(lua) = comparison.column(Peer::Lua) else { return Ok(()) };
    let bars = Vec::from_iter(SERIES.into_iter().filter_map(|(peer, colour)| {
        let column = peer.map_or(Some(0), |peer| comparison.column(peer))?;
        let ratios = comparison.rows.iter().map(|(_, costs)| costs[column] / costs[lua]);
        Some((colour, Vec::from_iter(ratios.chain([comparison.mean(column) / comparison.mean(lua)]))))
    }));
    let scale = PANEL / bars.iter().flat_map(|(_, ratios)| ratios).fold(1.0, |most, &ratio| ratio.max(most));
    let (one, bottom) = (left + scale, TOP + ROW * (comparison.rows.len() + 1) as f64);
    writeln!(svg, "<text x='{left}' y='{}' font-weight='bold'>{title}</text>", TOP - 14.0)?;
    writeln!(svg, "<path d='M{left} {TOP}V{bottom}' stroke='#888'/>")?;
    writeln!(svg, "<path d='M{one:.1} {TOP}V{bottom}' stroke='#888' stroke-dasharray='4'/>")?;
    writeln!(svg, "<text x='{one:.1}' y='{}' text-anchor='middle'>Lua 5.4</text>", bottom + 14.0)?;
    for (place, (colour, ratios)) in bars.iter().enumerate() {
        for (row, ratio) in ratios.iter().enumerate() {
            let y = TOP + ROW * (row as f64 + 0.5) + BAR * (place as f64 - bars.len() as f64 / 2.0);
            let (length, label) = (ratio * scale, left + ratio * scale + 4.0);
            writeln!(
                svg,
                "<rect x='{left}' y='{y}' width='{length:.1}' height='{}' fill='{colour}'/>",
                BAR - 1.0
            )?;
            writeln!(svg, "<text x='{label:.1}' y='{}' font-size='10'>{ratio:.2}</text>", y + BAR - 2.0)?;
        }
    }
    Ok(())
}
