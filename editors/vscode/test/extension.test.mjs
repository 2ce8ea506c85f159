// The extension's own parts, without the editor: its grammar, its settings and what it starts.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import test from "node:test";
import { runInNewContext } from "node:vm";

import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

import { COMMAND } from "./client.mjs";

const read = (file) => readFileSync(new URL(`../${file}`, import.meta.url));
const { contributes } = JSON.parse(read("package.json"));

test("the editor's own tokenizer colours P-code", async () => {
  await oniguruma.loadWASM(read("node_modules/vscode-oniguruma/release/onig.wasm"));
  const [{ scopeName, path }] = contributes.grammars;
  const registry = new textmate.Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar: async () => JSON.parse(read(path)) });
  const grammar = await registry.loadGrammar(scopeName);
  const coloured = (line) =>
    grammar.tokenizeLine(line, textmate.INITIAL).tokens
      .filter(({ scopes }) => scopes.length > 1)
      .map(({ startIndex, endIndex, scopes }) => `${line.slice(startIndex, endIndex).trim()}=${scopes.at(-1).split(".")[0]}`)
      .join(" ");
  assert.equal(coloured("again: lod i 0 -5 ; x: 1"), "again=entity lod=keyword i=storage 0=constant -5=constant ; x: 1=comment");
  assert.equal(coloured("  ldc c ';'"), "ldc=keyword c=storage ';'=string");
  assert.equal(coloured("conv i r"), "conv=keyword i r=storage");
  assert.equal(coloured("ujp l12"), "ujp=keyword");
  assert.equal(coloured('.bytes text "a;\\"" 0x1f'), '.bytes=keyword "a;\\""=string 0x1f=constant');
});

test("a launch configuration knows each option of run", () => {
  const options = [...execFileSync(COMMAND, ["run", "--help"], { encoding: "utf8" }).matchAll(/^ +--([a-z]+)/gm)].map(([, name]) => name);
  const known = contributes.debuggers[0].configurationAttributes.launch.properties;
  assert.ok(options.includes("host"));
  assert.deepEqual(options.filter((name) => !(name in known)), []);
});

test("it starts the command of its setting, and debugs the open file by default", () => {
  const [registered, exports] = [[], {}];
  const register = (type, provider) => registered.push([type, provider]);
  const editor = {
    debug: { registerDebugConfigurationProvider: register, registerDebugAdapterDescriptorFactory: register },
    workspace: { getConfiguration: (section) => ({ get: (key) => `/the/${section}.${key}` }) },
    DebugAdapterExecutable: Array,
  };
  runInNewContext(read("out/extension.js").toString(), { exports, require: () => editor });
  exports.activate({ subscriptions: [] });
  const [[type, provider], [, factory]] = registered;
  assert.equal(type, contributes.debuggers[0].type);
  assert.equal(JSON.stringify(factory.createDebugAdapterDescriptor()), '["/the/pmachine.path",["dap"]]');
  const resolved = (given) => provider.resolveDebugConfiguration({ uri: { fsPath: "/project" } }, given);
  assert.deepEqual([resolved({}).program, resolved({}).cwd, resolved({ program: "a.pas" }).program], ["${file}", "/project", "a.pas"]);
});
