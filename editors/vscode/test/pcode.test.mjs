// A P-code program: instructions, registers and cells.

import assert from "node:assert/strict";
import test from "node:test";

import { Session, script } from "./client.mjs";

const SQUARE = { program: script("square.p"), input: "6", store: 100 };
const INSTRUCTION = { granularity: "instruction" };

test("instruction steps show the registers and the frame, whose cells can be set", async (t) => {
  const session = await Session.open(t);
  assert.equal(await session.begin({ ...SQUARE, stopOnEntry: true }), "entry square.p:1");
  for (const line of [2, 3, 4, 7, 8]) assert.equal(await session.go("stepIn", INSTRUCTION), `step square.p:${line}`);
  const [callee, caller] = await session.stack();
  const scopes = await session.inside(callee);
  assert.deepEqual(Object.keys(scopes), ["Registers", "Frame"]);
  assert.deepEqual(await session.texts(scopes.Registers), { PC: "7", SP: "11", MP: "6", EP: "0", NP: "100" });
  assert.deepEqual(await session.texts(scopes.Frame), {
    "[6] result": "0",
    "[7] static link": "0",
    "[8] dynamic link": "0",
    "[9] saved EP": "0",
    "[10] return address": "4",
    "[11]": "6",
  });
  assert.deepEqual([caller.name, caller.line, (await session.inside(caller)).Frame.indexedVariables], ["main program", 4, 6]);
  assert.equal(await session.set(scopes.Frame, "[11]", "store[mp + 5] + 1"), "7");
  await assert.rejects(session.set(scopes.Registers, "SP", "0"), /only a variable in STORE/);
  assert.equal(await session.go("stepOut"), "step square.p:5");
  assert.deepEqual([await session.finish(), session.output.stdout], [0, "49"]);
});

test("a step over passes a call, and a condition may name the machine", async (t) => {
  const session = await Session.open(t);
  await session.begin(SQUARE, ["square.p", 4, "store[sp] = 6"]);
  assert.deepEqual([await session.go("next", INSTRUCTION), await session.value("store[sp]")], ["step square.p:5", "36"]);
  assert.equal(await session.go("next"), "step square.p:6");
});

test("bad input is a trap at its instruction", async (t) => {
  const session = await Session.open(t);
  assert.equal(await session.begin({ ...SQUARE, input: "six" }), "exception square.p:3");
  assert.match(session.stopped.text, /found "six"/);
});

test("disassembly has as many instructions as were asked for, also around the code, and Pascal steps through it", async (t) => {
  const session = await Session.open(t);
  await session.begin({ program: script("spin.pas") }, ["spin.pas", 5]);
  const around = async (instructionOffset, instructionCount) => {
    const memoryReference = session.frame.instructionPointerReference;
    return (await session.disassembleRequest({ memoryReference, instructionOffset, instructionCount })).body.instructions;
  };
  const all = await around(-50, 100);
  assert.deepEqual([all.length, all[50].instruction, all[50].line, all[0].presentationHint], [100, "ldo u 5", 5, "invalid"]);
  assert.ok(all.slice(1).every(({ address }, at) => Number(address) > Number(all[at].address)));
  assert.equal(await session.go("stepIn", INSTRUCTION), "step spin.pas:5");
  assert.deepEqual(await around(0, 1), [all[51]]);
});

test("a course's program shows its own registers and cells", async (t) => {
  const session = await Session.open(t);
  await session.begin({ program: script("half.txt") }, ["half.txt", 4]);
  for (const line of [5, 6]) assert.equal(await session.go("next"), `step half.txt:${line}`);
  const { Registers, Stack } = await session.inside(session.frame);
  const { PC, SP } = await session.texts(Registers);
  assert.deepEqual([PC, SP, await session.texts(Stack)], ["5", "2", { "[0]": "0", "[1]": "3.5", "[2]": "true" }]);
});
