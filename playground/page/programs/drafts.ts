// The programs that the user has edited, so that an example or a link takes none of them away.

import { type Program, asProgram } from "./program";
import { recall, remember } from "./storage";

const MOST_DRAFTS = 20;

export interface Draft {
  id: string;
  program: Program;
}

/** Those that the browser refused to keep. They last as long as the page. */
let unkept: Draft[] | null = null;

/** The newest first. */
export function drafts(): Draft[] {
  const kept = recall("drafts");
  const checked = (Array.isArray(kept) ? kept : []).flatMap((each: unknown) => {
    const { id, program: value } = Object(each) as Record<string, unknown>;
    const program = asProgram(value);
    return typeof id === "string" && program ? [{ id, program }] : [];
  });
  return unkept ?? checked;
}

/** It says whether the draft will outlast the page. */
export function keepDraft(draft: Draft): boolean {
  const all = [draft, ...drafts().filter(({ id }) => id !== draft.id)].slice(0, MOST_DRAFTS);
  unkept = remember("drafts", all) ? null : all;
  return unkept === null;
}

/** The name of a Pascal program, or else its first words. */
export function titleOf({ source }: Program): string {
  const head = source.slice(0, 4000);
  return (/^\s*program +(\w+)/im.exec(head)?.[1] ?? /\w.*/.exec(head)?.[0] ?? "empty").slice(0, 32);
}
