// Where the program in the editor comes from and goes to: the menu of examples and drafts, and links.

import { byId, element, part } from "../elements";
import { dismiss, notify } from "../panels/notice";
import { drafts, keepDraft, titleOf } from "./drafts";
import { EXAMPLES, FIRST_EXAMPLE } from "./examples";
import { fromFragment, toFragment } from "./link";
import type { Program } from "./program";

export interface Desk {
  current(): Program;
  open(program: Program): void;
}

export class Shelf {
  private readonly menu = byId("examples", HTMLSelectElement);
  /** The id of the draft that is open, once the program has been edited. */
  private draft: string | null = null;
  private isEmpty = true;
  private hasWarned = false;

  constructor(private readonly desk: Desk) {
    this.menu.addEventListener("change", () => {
      dismiss();
      this.leaveLink();
      this.choose(this.menu.value);
    });
    part("share").addEventListener("click", () => void this.share());
    addEventListener("hashchange", () => void this.visit());
  }

  /** Opens the program of the page's address. Without one, a new page opens the last draft or the first example. */
  async visit(): Promise<void> {
    const linked = await fromFragment(location.hash);
    if (linked) {
      dismiss();
      this.open(linked, null, "");
      return;
    }
    if (location.hash) {
      notify("bad", "This link is damaged or was cut short, so its program cannot be opened. Ask for the whole link.");
    }
    if (this.isEmpty) this.choose(drafts()[0]?.id ?? FIRST_EXAMPLE.title);
  }

  /** The text has changed, so the program is the user's own from now on. */
  edited(): void {
    this.draft ??= `draft ${Date.now()} ${Math.random()}`;
    this.adjusted();
  }

  /** Only a setting or a breakpoint has changed. */
  adjusted(): void {
    if (this.draft === null) return;
    this.leaveLink();
    if (!keepDraft({ id: this.draft, program: this.desk.current() }) && !this.hasWarned) {
      this.hasWarned = true;
      notify("bad", "This browser will not keep your program. Copy it before you close the page.");
    }
    this.fillMenu(this.draft);
  }

  private choose(value: string): void {
    const draft = drafts().find(({ id }) => id === value);
    const chosen = draft ?? EXAMPLES.find(({ title }) => title === value);
    if (chosen) this.open(chosen.program, draft?.id ?? null, value);
  }

  private open(program: Program, draft: string | null, value: string): void {
    this.draft = draft;
    this.isEmpty = false;
    this.fillMenu(value);
    this.desk.open(program);
  }

  private fillMenu(chosen: string): void {
    const group = (label: string, options: HTMLOptionElement[]) => {
      return options.length > 0 ? [Object.assign(element("optgroup", "", ...options), { label })] : [];
    };
    const byLanguage = Array.from(byId("language", HTMLSelectElement).options).flatMap(({ value, text }) => {
      const examples = EXAMPLES.filter(({ program }) => program.language === value);
      return group(
        text,
        examples.map(({ title }) => new Option(title, title)),
      );
    });
    const own = group(
      "Edited by you",
      drafts().map(({ id, program }) => new Option(`${titleOf(program)} (edited)`, id)),
    );
    this.menu.replaceChildren(...(chosen ? [] : [new Option("From a link", "")]), ...byLanguage, ...own);
    this.menu.value = chosen;
  }

  /** The address no longer says what is in the editor. */
  private leaveLink(): void {
    if (location.hash) history.replaceState(null, "", location.href.split("#")[0]);
  }

  private async share(): Promise<void> {
    const fragment = await toFragment(this.desk.current());
    if (!fragment) {
      notify("bad", "This program is too large for a link, which holds up to 1 MiB.");
      return;
    }
    history.replaceState(null, "", fragment);
    const field = Object.assign(element("input", ""), { value: location.href, readOnly: true, ariaLabel: "Link" });
    let words = "Copied. This link holds the program, its settings and its breakpoints:";
    try {
      await navigator.clipboard.writeText(location.href);
    } catch {
      words = "Copy this link. It holds the program, its settings and its breakpoints:";
    }
    notify("good", words, field);
    field.focus();
    field.setSelectionRange(0, field.value.length, "backward");
    field.scrollLeft = 0;
  }
}
