// The arrows of links and pointers. Each leaves its cell to the right, runs along a lane, and comes back.

import { path } from "../elements";
import type { Cell } from "../engine/protocol";
import type { Geometry } from "./geometry";

export const LANES_WIDTH = 72;
const FIRST_LANE = 17;
const WIDEST_LANE = 12;
const CORNER = 6;

/** Arrows of different kinds arrive at different heights of one cell. */
const ARRIVAL = { dynamic: -4, static: 4, pointer: 4 };

/** The arrows of one kind that end at one place, which share a lane. */
interface Bundle {
  kind: NonNullable<Cell["arrow"]>;
  to: number;
  from: number[];
}

function bundles(geometry: Geometry, cells: number): Bundle[] {
  const found = new Map<string, Bundle>();
  for (const { row, top, height } of geometry.rows) {
    if (row.is !== "cell" || !row.arrow || row.bits < 0 || row.bits >= cells) continue;
    const to = geometry.middle(row.bits) + ARRIVAL[row.arrow];
    const bundle = found.get(`${row.arrow} ${to}`) ?? { kind: row.arrow, to, from: [] };
    bundle.from.push(top + height / 2 - (row.arrow === "pointer" ? 2 : 0));
    found.set(`${row.arrow} ${to}`, bundle);
  }
  return [...found.values()];
}

/** The way from a cell into the lane. Only the farthest on each side goes on along it, so that no dashes overlap. */
function outline(from: number, { from: all, to }: Bundle, lane: number): string {
  const corner = Math.min(CORNER, Math.abs(to - from) / 2);
  const turn = Math.sign(to - from) * corner;
  const entry = `M0 ${from}H${lane - corner}q${corner} 0 ${corner} ${turn}`;
  const isFarthest = from === (from < to ? Math.min(...all) : Math.max(...all));
  return isFarthest ? `${entry}V${to - turn}q0 ${turn} ${-corner} ${turn}H6` : entry;
}

export function arrows(geometry: Geometry, cells: number): SVGElement[] {
  const spans = bundles(geometry, cells).map((bundle) => {
    return { bundle, top: Math.min(bundle.to, ...bundle.from), bottom: Math.max(bundle.to, ...bundle.from), lane: 0 };
  });
  // The short ones lie inside, so that few cross.
  spans.sort((a, b) => a.bottom - a.top - (b.bottom - b.top));
  spans.forEach((span, index) => {
    const crossed = spans.slice(0, index).filter(({ top, bottom }) => top <= span.bottom && span.top <= bottom);
    const taken = new Set(crossed.map(({ lane }) => lane));
    while (taken.has(span.lane)) span.lane += 1;
  });
  const lastLane = Math.max(1, ...spans.map(({ lane }) => lane));
  const spacing = Math.min(WIDEST_LANE, (LANES_WIDTH - FIRST_LANE - 6) / lastLane);
  return spans.flatMap(({ bundle, bundle: { kind, from, to }, lane }) => [
    ...from.map((start) => path(`arrow ${kind}`, outline(start, bundle, FIRST_LANE + lane * spacing))),
    ...from.map((start) => path(`tip ${kind}`, `M-3 ${start}a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0 -5 0`)),
    path(`tip ${kind}`, `M0 ${to}l8 -3.5v7z`),
  ]);
}
