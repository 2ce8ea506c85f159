// A Pascal script with a host, a unit and tasks.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import test from "node:test";

import { COMMAND, Session, script } from "./client.mjs";

const TANK = { program: script("tank.pas"), host: script("tank.lua") };

function scratch(t) {
  const folder = mkdtempSync(path.join(tmpdir(), "pmachine-"));
  t.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

test("the test library's own way to a breakpoint works", async (t) => {
  await (await Session.open(t)).hitBreakpoint(TANK, { path: script("board.pp"), line: 15 });
});

test("steps go in, over and out, through a unit, and from one call of the host to the next", async (t) => {
  const session = await Session.open(t);
  assert.equal(await session.begin({ ...TANK, stopOnEntry: true }, ["tank.pas", 24]), "entry tank.pas:45");
  const expected = [
    ["next", "step tank.pas:46"],
    ["continue", "breakpoint tank.pas:24"],
    ["stepIn", "step board.pp:14"],
    ["next", "step board.pp:15"],
    ["stepOut", "step tank.pas:24"],
    ["next", "step tank.pas:25"],
    ["next", "step tank.pas:26"],
    ["next", "step tank.pas:27"],
    ["next", "step tank.pas:33"],
    ["continue", "breakpoint tank.pas:24"],
  ];
  for (const [command, stop] of expected) assert.equal(await session.go(command), stop);
  assert.equal(session.output.stdout, "ready\nlevel 50\n");
  assert.equal(await session.finish(), 0);
  assert.equal(session.output.stdout, "ready\nlevel 50\nlevel 75\npolled\tnil\n");
});

test("a breakpoint has a condition, moves to a line with code, or says why it cannot be set", async (t) => {
  const session = await Session.open(t);
  await session.prepare(TANK);
  const set = await session.breakAt("tank.pas", { line: 15, condition: "(ticks = 2) and (now > cfg.low)" }, { line: 99 }, { line: 23, condition: "(" });
  assert.deepEqual(set.map(({ verified, line }) => [verified, line]), [[true, 17], [false, 99], [false, 23]]);
  assert.match(set[2].message, /expected a value/);
  assert.match((await session.breakAt("spin.pas", { line: 3 }))[0].message, /no code from this file/);
  assert.equal(await session.go("configurationDone"), "breakpoint tank.pas:17");
  assert.deepEqual([session.stopped.hitBreakpointIds, await session.value("ticks")], [[set[0].id], "2"]);
  await session.breakAt("tank.pas", { line: 26, condition: "nope" });
  assert.equal(await session.go("continue"), "breakpoint tank.pas:26");
  assert.match(session.output.console, /no variable or constant `nope`/);
});

test("variables show as Pascal, can be followed and can be set", async (t) => {
  const session = await Session.open(t);
  await session.begin(TANK, ["tank.pas", 20, "ticks = 2"]);
  const stack = await session.stack();
  assert.deepEqual(stack.map(({ name, line }) => [name, line]), [["note", 20], ["tick", 25]]);
  const scopes = await session.inside(stack[0]);
  assert.deepEqual(Object.keys(scopes), ["Locals", "Outer: tick", "Globals", "Registers", "Frame"]);
  assert.deepEqual(await session.texts(scopes["Outer: tick"]), { divisor: "1", now: "75" });
  const { cfg, hist, state, seen, newest } = await session.inside(scopes.Globals);
  assert.deepEqual([cfg, hist, state, seen].map(({ value }) => value), ["(low: 20; high: 80; name: 'tank')", "(50, 75, 0)", "idle", "[]"]);
  assert.deepEqual([state.type, hist.indexedVariables], ["mode", 3]);
  const older = await session.inside((await session.inside(newest)).next);
  assert.deepEqual([older.value.value, older.value.evaluateName, older.next.value], ["50", "newest^.next^.value", "nil"]);

  assert.equal(await session.set(scopes.Locals, "slot", "now + 1"), "76");
  assert.equal(await session.set(hist, "[3]", "-1"), "-1");
  assert.equal(await session.set(cfg, "name", "'well'"), "'well'");
  assert.equal(await session.set(scopes.Globals, "seen", "[idle]"), "[idle]");
  await assert.rejects(session.set(scopes.Globals, "state", "7"), /7 is not a value of `mode`/);
  await session.send("setExpression", { expression: "now", value: "now * 2", frameId: stack[1].id });
  assert.deepEqual([await session.value("hist"), await session.value("cfg.name + '!'")], ["(50, 76, -1)", "'well!'"]);
  await assert.rejects(session.value("slot", stack[1]), /no variable or constant `slot`/);
  await session.finish();
  assert.match(session.output.stdout, /level 150/);
});

test("tasks are threads, with their own stacks and steps", async (t) => {
  const session = await Session.open(t);
  await session.begin(TANK, ["tank.pas", 23]);
  const threads = async () => (await session.threadsRequest()).body.threads.map(({ id, name }) => `${id} ${name}`);
  assert.deepEqual(await threads(), ["1 main program", "2 task pump", "3 task blink"]);
  const [[pump], [blink]] = [await session.stack(2), await session.stack(3)];
  assert.deepEqual([pump.line, blink.line, await session.value("starts", pump)], [33, 40, "7"]);
  await session.breakAt("tank.pas");
  assert.deepEqual([await session.go("next", { threadId: 2 }), session.stopped.threadId], ["step tank.pas:34", 2]);
  assert.equal(await session.value("ticks"), "2");
  await assert.rejects(session.value("starts", pump), /of an earlier stop/);
});

test("it stops at a trap, with the frames as they were, unless that is turned off", async (t) => {
  const session = await Session.open(t, { TANK: "trap" });
  assert.equal(await session.begin(TANK), "exception tank.pas:26");
  const { body } = await session.exceptionInfoRequest({ threadId: 1 });
  assert.deepEqual([body.exceptionId, await session.value("divisor"), await session.value("seen")], ["division", "0", "[filling]"]);
  assert.equal(await session.finish(), 3);
  assert.match(session.output.stderr, /tank.pas:26: trap: division by zero/);

  const quiet = await Session.open(t, { TANK: "trap" });
  await quiet.prepare(TANK);
  await quiet.setExceptionBreakpointsRequest({ filters: [] });
  assert.equal(await quiet.finish("configurationDone"), 3);
});

test("pause stops an endless loop, and a host that polls tasks which all wait", async (t) => {
  const session = await Session.open(t);
  await session.begin({ program: script("spin.pas") }, ["spin.pas", 5]);
  await session.breakAt("spin.pas");
  await session.continueRequest({ threadId: 1 });
  await assert.rejects(session.nextRequest({ threadId: 1 }), /pause it first/);
  assert.match(await session.go("pause"), /^pause spin.pas:[45]$/);
  const { big } = await session.inside((await session.inside(session.frame)).Globals);
  assert.deepEqual(await session.texts(big, { filter: "indexed", start: 29998, count: 5 }), { "[29999]": "0", "[30000]": "5" });
  assert.equal((await session.texts(big))["…"], "20000 more");
  assert.equal(await session.finish("terminate"), 0);

  const polled = await Session.open(t, { TANK: "poll" });
  await polled.begin(TANK, ["tank.pas", 35]);
  await Promise.all([polled.event("output"), polled.continueRequest({ threadId: 1 })]);
  assert.equal(await polled.go("pause"), "pause tank.pas:40");
});

test("launch takes the options of run", async (t) => {
  const [session, coverage] = [await Session.open(t), path.join(scratch(t), "tank.info")];
  const options = { cwd: script(""), program: "tank.pas", host: "tank.lua", store: 900, stats: true, profile: true, trace: true, coverage };
  await session.begin({ ...options, stopOnEntry: true, paths: ["."], lang: "pascal", machine: 2 });
  assert.deepEqual([await session.value("np"), session.frame.source.path], ["900", script("tank.pas")]);
  await session.finish();
  for (const shown of [/host level/, /most fuel for one call:\n {2}tick: \d+, in 2 calls/, /note, at tank.pas:17/]) {
    assert.match(session.output.stderr, shown);
  }
  assert.match(readFileSync(coverage, "utf8"), /FNDA:2,filtered/);

  const checked = await Session.open(t);
  assert.equal(await checked.begin({ ...TANK, check: true }, ["tank.pas", 23]), "exception tank.pas:33");
  const starved = await Session.open(t);
  assert.match(await starved.begin({ program: script("spin.pas"), fuel: 10 }), /^exception/);
  assert.equal(await starved.finish(), 4);
  const plain = await Session.open(t);
  await plain.prepare({ ...TANK, noDebug: true }, ["tank.pas", 23]);
  assert.equal(await plain.finish("configurationDone"), 0);
});

test("a snapshot opens with its image or its source, optimised as a chip has it or not", async (t) => {
  const folder = scratch(t);
  const [image, snapshot] = [path.join(folder, "tank.pmi"), path.join(folder, "state.bin")];
  for (const level of ["-O1", "-O0"]) {
    execFileSync(COMMAND, ["build", level, TANK.program, "-o", image]);
    execFileSync(COMMAND, ["run", image, "--host", TANK.host, "--store", "2000"], { env: { ...process.env, TANK: snapshot }, input: "" });
    for (const program of [image, TANK.program]) {
      const session = await Session.open(t);
      assert.equal(await session.begin({ program, snapshot }), "entry tank.pas:40");
      const { hist, ticks, state } = await session.texts((await session.inside(session.frame)).Globals);
      assert.deepEqual([hist, ticks, state, await session.value("newest^.next^.value")], ["(50, 75, 0)", "2", "filling", "50"]);
      assert.equal(/is optimised/.test(session.output.console), level === "-O1");
      assert.equal(await session.finish(), 1);
      assert.match(session.output.stderr, /imports `delay` and `level`/);
    }
  }
  const resumed = await Session.open(t);
  await resumed.begin({ ...TANK, snapshot }, ["tank.pas", 24]);
  assert.deepEqual([await resumed.go("continue"), await resumed.value("ticks")], ["breakpoint tank.pas:24", "3"]);
  await assert.rejects((await Session.open(t)).launch({ program: script("spin.pas"), snapshot }), /state.bin: .*another/);
});
