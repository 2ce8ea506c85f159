// A debugging session for a test, with short ways to ask what an editor would show.

import assert from "node:assert/strict";
import path from "node:path";

import { DebugClient } from "@vscode/debugadapter-testsupport";

export const COMMAND = process.env.PMACHINE_COMMAND ?? "pmachine";

export const script = (name) => path.join(import.meta.dirname, "scripts", name);

export class Session extends DebugClient {
  output = { stdout: "", stderr: "", console: "" };

  /** Starts an adapter, which ends with the test. */
  static async open(test, environment = {}) {
    const session = new Session(COMMAND, "dap", "pmachine", { env: { ...process.env, ...environment } });
    session.defaultTimeout = 60_000;
    session.on("output", ({ body }) => (session.output[body.category] += body.output));
    await session.start();
    test.after(() => session.stop());
    return session;
  }

  /** Waits for an event, and holds no timer that would outlast the test. */
  event(name) {
    return new Promise((resolve) => this.once(name, ({ body }) => resolve(body)));
  }

  /** Launches and sets breakpoints, each as `[file, line, condition]`. */
  async prepare(launch, ...breakpoints) {
    await Promise.all([this.event("initialized"), this.launch(launch)]);
    for (const [file, line, condition] of breakpoints) {
      assert.equal((await this.breakAt(file, { line, condition }))[0].verified, true);
    }
  }

  /** The same, and runs to the first stop. */
  async begin(launch, ...breakpoints) {
    await this.prepare(launch, ...breakpoints);
    return this.go("configurationDone");
  }

  async breakAt(file, ...breakpoints) {
    return (await this.setBreakpointsRequest({ source: { path: script(file) }, breakpoints })).body.breakpoints;
  }

  /** Makes a request that lets the script run, and gives the next stop as "reason file:line". */
  async go(command, more = {}) {
    [this.stopped] = await Promise.all([this.event("stopped"), this.send(command, { threadId: this.stopped?.threadId, ...more })]);
    [this.frame] = await this.stack();
    return `${this.stopped.reason} ${this.frame.source?.name}:${this.frame.line}`;
  }

  /** The same to the end, whose exit status it gives. */
  async finish(command = "continue") {
    const [exited] = await Promise.all([this.event("exited"), this.event("terminated"), this.send(command, { threadId: 1 })]);
    return exited.exitCode;
  }

  async stack(threadId = this.stopped.threadId) {
    return (await this.stackTraceRequest({ threadId })).body.stackFrames;
  }

  /** A frame's scopes, or the parts of a scope or variable, by name. */
  async inside(owner, more = {}) {
    const all = owner.variablesReference
      ? (await this.variablesRequest({ variablesReference: owner.variablesReference, ...more })).body.variables
      : (await this.scopesRequest({ frameId: owner.id })).body.scopes;
    return Object.fromEntries(all.map((item) => [item.name, item]));
  }

  /** The same, with only their texts. */
  async texts(owner, more) {
    return Object.fromEntries(Object.values(await this.inside(owner, more)).map(({ name, value }) => [name, value]));
  }

  async value(expression, frame = this.frame) {
    return (await this.evaluateRequest({ expression, frameId: frame.id })).body.result;
  }

  async set(owner, name, value) {
    return (await this.setVariableRequest({ variablesReference: owner.variablesReference, name, value })).body.value;
  }
}
