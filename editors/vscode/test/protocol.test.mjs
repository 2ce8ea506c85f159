// What is no good request, and clients that go away.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import test from "node:test";

import { COMMAND, Session, script } from "./client.mjs";

const framed = (text) => `Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`;
const request = (command, args) => framed(JSON.stringify({ seq: 9, type: "request", command, arguments: args }));

/** An adapter on bare pipes. `until` waits for its output to match. */
function bare(t, environment = {}) {
  const child = spawn(COMMAND, ["dap"], { env: { ...process.env, ...environment }, stdio: ["pipe", "pipe", "inherit"] });
  t.after(() => child.kill());
  let seen = "";
  child.stdout.on("data", (bytes) => (seen += bytes));
  const until = async (pattern) => {
    while (!pattern.test(seen)) await once(child.stdout, "data");
    seen = "";
  };
  return { child, until };
}

test("a malformed message gets an error, and the next is served", async (t) => {
  const { child, until } = bare(t);
  for (const [message, error] of [
    [framed("{not json"), /not JSON/],
    [framed("[".repeat(100_000)), /not JSON/],
    [framed("[1]"), /`seq` is missing/],
    [framed('{"seq": 4, "type": "request"}'), /"request_seq":4.*`command` is missing/],
    [framed('{"seq": 5, "type": "event", "command": "x"}'), /`type` must be/],
    [request("threads", 7), /`arguments` must be an object/],
    ["Content-Length: many\r\n\r\n", /must have a Content-Length/],
    ["Content-Length: 99999999999\r\n\r\n", /must have a Content-Length/],
    ["hello\r\n\r\n", /must have a Content-Length/],
    [request("frobnicate"), /`frobnicate` is not supported/],
    [request("stackTrace", { threadId: 1 }), /needs a script/],
  ]) {
    child.stdin.write(message);
    await until(new RegExp(`(?=.*"success":false)(?=.*${error.source})`));
  }
  child.stdin.write(request("initialize", {}));
  await until(/"success":true/);
});

test("wrong arguments are named, and a launch that failed can be made again", async (t) => {
  const session = await Session.open(t);
  await session.initializeRequest();
  for (const [launch, error] of [
    [{}, /`program` is missing/],
    [{ program: "nowhere.pas" }, /nowhere.pas: cannot read it/],
    [{ program: "-" }, /cannot read it/],
    [{ program: script("board.pp") }, /board.pp:1/],
    [{ program: script("tank.pas") }, /imports `delay` and `level`.*--host/s],
    [{ program: script("tank.pas"), host: "nowhere.lua" }, /nowhere.lua: cannot read it/],
    [{ program: script("spin.pas"), store: -1 }, /--store/],
    [{ program: script("spin.pas"), check: "yes" }, /`check` must be true or false/],
  ]) {
    await assert.rejects(session.launchRequest(launch), error);
  }
  await session.launchRequest({ program: script("spin.pas"), stopOnEntry: true });
  await session.go("configurationDone");
  for (const [command, args, error] of [
    ["stackTrace", { threadId: 5 }, /no thread 5/],
    ["stackTrace", { threadId: "1" }, /`threadId` must be a whole number/],
    ["scopes", { frameId: 999 }, /unknown/],
    ["variables", {}, /`variablesReference` is missing/],
    ["setBreakpoints", { source: { path: "a" }, breakpoints: [{ line: -1 }] }, /`line` must be/],
    ["disassemble", { memoryReference: "here", instructionCount: 1 }, /no address/],
    ["exceptionInfo", { threadId: 1 }, /not stopped at a trap/],
    ["launch", { program: script("spin.pas") }, /too late/],
  ]) {
    await assert.rejects(session.send(command, args), error);
  }
  assert.equal(await session.go("next"), "step spin.pas:3");
});

test("breakpoints may come before the launch, and lines may count from 0", async (t) => {
  const session = await Session.open(t);
  await session.initializeRequest({ adapterID: "pmachine", linesStartAt1: false, pathFormat: "path" });
  const [early] = await session.breakAt("spin.pas", { line: 2 });
  await session.configurationDoneRequest();
  const [{ breakpoint }, stop] = await Promise.all([session.event("breakpoint"), session.go("launch", { program: script("spin.pas") })]);
  assert.deepEqual([early.verified, breakpoint.id, breakpoint.verified, stop], [false, early.id, true, "breakpoint spin.pas:2"]);
  assert.equal(await session.value("big[30000]"), "0");
});

const HUNG = { program: script("tank.pas"), host: script("tank.lua") };

for (const [state, launch, sign] of [
  ["before a launch", undefined, /initialized/],
  ["at a stop", { program: script("spin.pas"), stopOnEntry: true }, /"stopped"/],
  ["in an endless loop", { program: script("spin.pas") }, /"configurationDone"/],
  ["in an endless loop of the host", HUNG, /polled/],
]) {
  for (const disconnects of [false, true]) {
    test(`a client that ${disconnects ? "disconnects" : "goes away"} ${state} ends the adapter`, async (t) => {
      const { child, until } = bare(t, { TANK: "hang" });
      child.stdin.write(request("initialize", {}) + (launch ? request("launch", launch) + request("configurationDone") : ""));
      await until(sign);
      const ended = once(child, "exit");
      if (disconnects) child.stdin.write(request("disconnect"));
      else child.stdin.end("Content-Length: 50\r\n\r\n{");
      if (disconnects) await until(/"command":"disconnect","success":true/);
      assert.deepEqual(await ended, [0, null]);
    });
  }
}
