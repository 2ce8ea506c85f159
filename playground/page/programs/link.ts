// A link holds its program after the `#`, which a browser sends to no server.

import { gunzip, gzip } from "../gzip";
import { type Program, asProgram } from "./program";

const PREFIX = "#program=";

/** Browsers take no longer address than 2 MB, and a short link must not unpack to more than a page can hold. */
const MOST_BYTES = 1 << 20;

/** The part of a link from its `#` on, unless the program is too large. */
export async function toFragment(program: Program): Promise<string | null> {
  const text = JSON.stringify(program);
  if (new Blob([text]).size > MOST_BYTES) return null;
  return PREFIX + (await gzip(text)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** The program of a link, unless that is damaged. */
export async function fromFragment(fragment: string): Promise<Program | null> {
  if (!fragment.startsWith(PREFIX)) return null;
  try {
    const base64 = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
    return asProgram(JSON.parse(new TextDecoder().decode(await gunzip(base64, MOST_BYTES))));
  } catch {
    return null;
  }
}
