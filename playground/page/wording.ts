// Numbers and messages as the page writes them.

import { element } from "./elements";

export function grouped(number: number): string {
  return number.toLocaleString("en");
}

export function counted(number: number, noun: string): string {
  return `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;
}

/** What stands between backticks becomes code. */
export function prose(text: string): (Node | string)[] {
  return text.split(/`([^`]+)`/).map((piece, at) => (at % 2 ? element("code", "", piece) : piece));
}

/** Advice that is meant for the command, whose `--dialect` is the menu of languages here. */
export function inPage(advice: string): string {
  return advice.replace(/give `--dialect /gi, "as the language, choose `").replaceAll("--dialect ", "");
}
