// The worker that holds the engine. Its first message is the Wasm module, and each later one a request.

import initialise, { Engine } from "built:glue";
import { gunzip } from "../gzip";
import type { Reply, Request, View } from "./protocol";

/** A program that runs is shown, and can be stopped, this often. */
const TURN_MILLISECONDS = 80;

function reply(engine: Engine, request: Request): Reply {
  const answer: unknown = request.ask === "view" ? null : JSON.parse(engine.ask(JSON.stringify(request)));
  const end = performance.now() + TURN_MILLISECONDS;
  while (engine.advance() && performance.now() < end);
  return { answer, view: JSON.parse(engine.ask('{"ask":"view"}')) as View | null };
}

async function start(packed: string): Promise<Engine> {
  await initialise({ module_or_path: await gunzip(packed, Infinity) });
  return new Engine();
}

onmessage = (first: MessageEvent<string>) => {
  const started = start(first.data);
  onmessage = ({ data }: MessageEvent<Request>) => {
    started
      .then((engine) => reply(engine, data))
      .then(postMessage, (error: unknown) => postMessage({ crash: String(error) }));
  };
};
