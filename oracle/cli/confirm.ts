import { createInterface } from "node:readline/promises";

/** Whether a person is there to be asked. A script is not. */
export function isAtTerminal(): boolean {
  return process.stdin.isTTY === true && process.stderr.isTTY === true;
}

/** Only a plain yes agrees. The end of the input, or Ctrl-C, does not. */
export async function confirm(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new AbortController();
  terminal.on("close", () => closed.abort());
  const answer = await terminal.question(`${question} [y/N] `, { signal: closed.signal }).catch(() => "");
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}
