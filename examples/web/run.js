// node run.js URL MODEL: prints progress and diagnostics as they come, and then the displacements as JSON.
import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { displacements } from "./client.js";

const [url, path] = process.argv.slice(2);
if (!path) {
  console.error("usage: node run.js http://HOST:PORT MODEL");
  process.exit(2);
}

function onEvent({ case: kind, value }) {
  if (kind === "progress") console.error(`${value.analysis}: ${value.stage} ${value.load}`);
  if (kind === "diagnostic") console.error([value.path, value.message, value.help].filter(Boolean).join(": "));
}

const interrupt = new AbortController();
process.once("SIGINT", () => interrupt.abort());
try {
  const document = { name: basename(path), content: await readFile(path) };
  const found = await displacements(url, document, { onEvent, signal: interrupt.signal });
  console.log(JSON.stringify(found, (_, value) => (value instanceof Map ? Object.fromEntries(value) : value)));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
