// The programs to pick from. The first is what a new visitor sees.

import calculator from "example:examples/calculator.pas";
import factor from "example:examples/factor.blk";
import factorialBlock from "example:examples/factorial.blk";
import fib from "example:examples/fib.p";
import hello from "example:examples/hello.pas";
import listMiam from "example:examples/list.miam";
import manOrBoy from "example:examples/man-or-boy.blk";
import mandelbrot from "example:examples/mandelbrot.pas";
import producer from "example:examples/producer.miam";
import queens from "example:examples/queens.pas";
import recursion from "example:examples/recursion.miam";
import sieve from "example:examples/sieve.p";
import trace from "example:examples/trace.p";
import average from "example:playground/examples/average.pas";
import collision from "example:playground/examples/collision.pas";
import expression from "example:playground/examples/expression.p";
import factorial from "example:playground/examples/factorial.pas";
import links from "example:playground/examples/links.pas";
import list from "example:playground/examples/list.pas";
import tasks from "example:playground/examples/tasks.pas";
import unset from "example:playground/examples/unset.pas";
import type { Language } from "../engine/protocol";
import { DEFAULT_CELLS, type Program } from "./program";

export interface Example {
  title: string;
  program: Program;
}

function example(title: string, language: Language, source: string, more: Partial<Program> = {}): Example {
  return { title, program: { source, language, check: false, cells: DEFAULT_CELLS, breakpoints: [], ...more } };
}

export const FIRST_EXAMPLE = example("Recursion: factorial", "pascal", factorial);

export const EXAMPLES = [
  FIRST_EXAMPLE,
  example("Static and dynamic links", "pascal", links, { breakpoints: [11] }),
  example("A list on the heap", "pascal", list),
  example("Stack meets heap", "pascal", collision, { cells: 40 }),
  example("Input: an average", "pascal", average),
  example("A mistake for --check", "pascal", unset, { check: true }),
  example("Two tasks", "pascal", tasks),
  example("Hello, world", "pascal", hello),
  example("Eight queens", "pascal", queens),
  example("Mandelbrot", "pascal", mandelbrot),
  example("Calculator", "pascal", calculator),
  example("An expression", "pcode", expression),
  example("A call", "pcode", trace),
  example("Fibonacci", "pcode", fib),
  example("Sieve, in a million cells", "pcode", sieve, { cells: 1_000_000 }),
  example("Value and result", "blk", factorialBlock),
  example("Least factors", "blk", factor),
  example("Man or boy", "blk", manOrBoy, { cells: 100_000 }),
  example("A recursive procedure", "miam", recursion),
  example("A linked list", "miam", listMiam),
  example("Producer and consumer", "miam", producer),
];
