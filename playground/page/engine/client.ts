// The page's end of the worker. It starts another when that one has crashed or is abandoned.

import workerText from "built:worker";
import { byId } from "../elements";
import type { Answer, Reply, Request } from "./protocol";

export class Client {
  private readonly url = URL.createObjectURL(new Blob([workerText], { type: "text/javascript" }));
  private worker: Worker | null = null;
  /** Replies come in the order of the requests. */
  private waiting: ((reply: Reply) => void)[] = [];

  constructor(private readonly onCrash: (cause: string) => void) {}

  get isBusy(): boolean {
    return this.waiting.length > 0;
  }

  /** `then` is not called if the worker crashes or is abandoned first. */
  ask<R extends Request>(request: R, then: (reply: Reply<Answer<R>>) => void): void {
    this.waiting.push(then as (reply: Reply) => void);
    try {
      this.worker ??= this.start();
      this.worker.postMessage(request);
    } catch (error) {
      this.crash(String(error));
    }
  }

  /** Ends the worker, whatever it is doing. Its program is lost. */
  abandon(): void {
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = null;
    this.waiting = [];
  }

  private start(): Worker {
    const worker = new Worker(this.url);
    worker.postMessage(byId("wasm", HTMLScriptElement).text);
    worker.onerror = (event) => this.crash(event.message || "the worker did not start");
    worker.onmessage = ({ data }: MessageEvent<Reply | { crash: string }>) => {
      if ("crash" in data) this.crash(data.crash);
      else this.waiting.shift()?.(data);
    };
    return worker;
  }

  private crash(cause: string): void {
    this.abandon();
    this.onCrash(cause);
  }
}
