// What the page and the engine say to each other. The engine's `request.rs` and `view.rs` have the same shapes.

/** With `pcode`, the text says which dialect it is in. */
export const LANGUAGES = ["pascal", "pcode", "blk", "miam", "haifa-c", "haifa-pascal", "madrid", "namur"] as const;
export type Language = (typeof LANGUAGES)[number];

export interface Setup {
  source: string;
  language: Language;
  check: boolean;
  cells: number;
}

export type Stride = "instruction" | "line" | "over" | "out" | "run";

export type Command =
  | { ask: "go" | "back"; goal: Stride }
  | { ask: "stop" | "restart" | "endInput" | "fold" | "view" }
  | { ask: "breakpoints"; lines: number[] }
  | { ask: "type"; lines: string[] }
  | { ask: "unfold"; start: number; end: number }
  | { ask: "find"; text: string };

export type Request = Command | ({ ask: "load" } & Setup);

export interface Answers {
  load: { problems: Problem[]; warnings?: string[]; listing?: ListingRow[]; dialect?: Language | null };
  /** For each line, the one at which the run will stop. */
  breakpoints: (number | null)[] | null;
  find: { Ok: number } | { Err: string } | null;
}

export type Answer<R extends Request> = R["ask"] extends keyof Answers ? Answers[R["ask"]] : null;

/** The view is null while no program is loaded. */
export interface Reply<A = unknown> {
  answer: A;
  view: View | null;
}

export interface Problem {
  message: string;
  help: string[];
  span: [number, number] | null;
  cellsNeeded: number | null;
}

export interface ListingRow {
  text: string;
  number: number | null;
  line: number | null;
}

export interface View {
  status: "paused" | "running" | "breakpoint" | "waiting" | "done" | "trapped";
  steps: number;
  earliest: number;
  line: number | null;
  instruction: number | null;
  /** Whether the instruction is a call of the run-time library, in which the run stands. */
  isInLibrary: boolean;
  meaning: { text: string; form: string; operands: string[]; effect: string; meaning: string } | null;
  task: string | null;
  fault: { message: string; report: string; advice: string | null } | null;
  console: {
    leftOut: number;
    parts: ["output" | "input" | "error", string][];
    linesAhead: number;
    isClosed: boolean;
  };
  picture: Picture;
  isUnfolded: boolean;
}

export interface Picture {
  cells: number;
  stackEnd: number;
  registers: Register[];
  /** From address 0 up. */
  rows: (Cell | Fold)[];
  braces: Brace[];
}

export interface Register {
  name: "PC" | "SP" | "MP" | "EP" | "NP";
  value: number;
  isChanged: boolean;
}

export interface Cell {
  is: "cell";
  address: number;
  role: "free" | "link" | "record" | "variable" | "operand" | "heap";
  name: string;
  typeName: string;
  text: string;
  bits: number;
  begins: boolean;
  isIdle: boolean;
  isChanged: boolean;
  arrow: "static" | "dynamic" | "pointer" | null;
}

export interface Fold {
  is: "fold";
  start: number;
  end: number;
  frames: number;
  hides: "free" | "reserved" | "record" | "library" | "live";
}

export interface Brace {
  title: string;
  place: string | null;
  start: number;
  end: number;
  isCurrent: boolean;
}
