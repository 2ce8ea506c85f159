// Where each row of the picture lies. Addresses grow upwards: the stack stands on the bottom, and the heap hangs above.

import type { Cell, Fold, Picture } from "../engine/protocol";

export const ROW_HEIGHT = 18;

export interface Placed {
  row: Cell | Fold;
  start: number;
  /** In pixels from the top. */
  top: number;
  height: number;
}

export class Geometry {
  /** From address 0 up. */
  readonly rows: Placed[];
  readonly height: number;
  private readonly cells: number;

  /** The highest of the free folds takes what is left of `room`. A row's height stays empty at each end. */
  constructor({ rows, cells }: Picture, room: number) {
    const heights = rows.map((row) => (row.is === "fold" ? ROW_HEIGHT + 7 : ROW_HEIGHT));
    const least = heights.reduce((sum, height) => sum + height, 2 * ROW_HEIGHT);
    const stretched = rows.findLastIndex((row) => row.is === "fold" && row.hides === "free");
    this.height = Math.max(room, least);
    this.cells = cells;
    let top = this.height - ROW_HEIGHT;
    this.rows = rows.map((row, index) => {
      const height = (heights[index] ?? 0) + (index === stretched ? this.height - least : 0);
      top -= height;
      return { row, start: row.is === "cell" ? row.address : row.start, top, height };
    });
  }

  /** The row that has an address. SP may be just below STORE and NP just above it, so there are rows there too. */
  at(address: number): { top: number; height: number } {
    const found = this.rows.findLast(({ start }) => start <= address);
    if (!found) return { top: this.height - ROW_HEIGHT, height: ROW_HEIGHT };
    return address < this.cells ? found : { top: found.top - ROW_HEIGHT, height: ROW_HEIGHT };
  }

  middle(address: number): number {
    const { top, height } = this.at(address);
    return top + height / 2;
  }
}
