// A program with its settings: what an example, a draft and a link each hold.

import { LANGUAGES, type Setup } from "../engine/protocol";

export const DEFAULT_CELLS = 10_000;

export interface Program extends Setup {
  breakpoints: number[];
}

export function isCount(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 1 && (value as number) < 2 ** 31;
}

/** The program in a value from outside, if it is one. */
export function asProgram(value: unknown): Program | null {
  const { source, language: name, check, cells, breakpoints } = Object(value) as Record<string, unknown>;
  const language = LANGUAGES.find((known) => known === name);
  const hasLines = Array.isArray(breakpoints) && breakpoints.every(isCount);
  if (typeof source !== "string" || !language || typeof check !== "boolean" || !isCount(cells) || !hasLines)
    return null;
  return { source, language, check, cells, breakpoints };
}
