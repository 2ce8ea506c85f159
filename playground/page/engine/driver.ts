// Keeps the engine in step with the editor: compiles after an edit, passes commands on, and keeps a run going.

import { Client } from "./client";
import type { Answer, Answers, Command, Setup, View } from "./protocol";

/** A program is compiled this long after the last key. */
const PAUSE_MILLISECONDS = 300;

/** A compilation that has taken this long is said to be under way, and a newer one does not wait for it. */
const SLOW_MILLISECONDS = 700;

/** What there is to show in place of a run. */
export type Absence = "edited" | "compiling" | "refused" | "abandoned" | "crashed";

export interface Listener {
  setup(): Setup;
  /** It is called as soon as a load is asked for, so that what it sends comes before any command. */
  loading(): void;
  loaded(answer: Answers["load"]): void;
  show(view: View | Absence): void;
  crashed(cause: string): void;
}

export class Driver {
  private readonly client = new Client((cause) => {
    this.lose("crashed");
    this.listener.crashed(cause);
  });
  /** Counts the edits. A reply that is for an earlier text is dropped. */
  private edition = 0;
  /** Whether the engine has, or is about to have, the editor's program. */
  private isCurrent = false;
  private isSlow = false;
  private pause = 0;
  private patience = 0;

  constructor(private readonly listener: Listener) {}

  get isBusy(): boolean {
    return this.client.isBusy;
  }

  /** The program or its settings have changed, which ends the run. */
  edited(): void {
    this.lose("edited");
    this.pause = setTimeout(() => this.load(), PAUSE_MILLISECONDS);
  }

  /** Compiles the program now. */
  load(): void {
    if (this.isSlow) this.client.abandon();
    this.lose("edited");
    this.isCurrent = true;
    this.isSlow = false;
    const edition = this.edition;
    clearTimeout(this.patience);
    const patience = (this.patience = setTimeout(() => {
      this.isSlow = true;
      if (edition === this.edition) this.listener.show("compiling");
    }, SLOW_MILLISECONDS));
    this.client.ask({ ask: "load", ...this.listener.setup() }, ({ answer, view }) => {
      clearTimeout(patience);
      if (patience === this.patience) this.isSlow = false;
      if (edition !== this.edition) return;
      this.listener.loaded(answer);
      this.listener.show(view ?? "refused");
    });
    this.listener.loading();
  }

  send<C extends Command>(command: C, then?: (answer: Answer<C>) => void): void {
    if (!this.isCurrent) this.load();
    const edition = this.edition;
    this.client.ask(command, ({ answer, view }) => {
      if (edition !== this.edition) return;
      if (view?.status === "running" && !this.client.isBusy) this.send({ ask: "view" });
      this.listener.show(view ?? "refused");
      then?.(answer);
    });
  }

  /** Stops the run, or a slow compilation. */
  stop(): void {
    if (this.isSlow) {
      this.client.abandon();
      this.lose("abandoned");
    } else {
      this.send({ ask: "stop" });
    }
  }

  private lose(absence: Absence): void {
    clearTimeout(this.pause);
    if (!this.client.isBusy) {
      clearTimeout(this.patience);
      this.isSlow = false;
    }
    this.edition += 1;
    this.isCurrent = false;
    this.listener.show(absence);
  }
}
