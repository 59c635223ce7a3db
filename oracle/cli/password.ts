import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { InputError } from "../errors.js";

/** Asks on the terminal without showing what is typed. Undefined where there is no terminal. */
export async function askPassword(question: string): Promise<string | undefined> {
  if (!process.stdin.isTTY) return undefined;
  const silence = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: silence, terminal: true });
  const closed = new AbortController();
  terminal.on("close", () => closed.abort());
  process.stderr.write(question);
  try {
    return await terminal.question("", { signal: closed.signal });
  } catch {
    throw new InputError("No password was given.");
  } finally {
    terminal.close();
    process.stderr.write("\n");
  }
}
