import { setTimeout as sleep } from "node:timers/promises";

type Falsy = false | undefined | null;

/** Asks until the answer is truthy. The deadline is only there so that a failure has a name. */
export async function until<Value>(
  what: string,
  ask: () => Value | Falsy | Promise<Value | Falsy>,
  deadlineMs = 100_000,
): Promise<Value> {
  const deadline = performance.now() + deadlineMs;
  for (let pauseMs = 20; performance.now() < deadline; pauseMs = Math.min(2 * pauseMs, 200)) {
    const value = await ask();
    if (value) return value;
    await sleep(pauseMs);
  }
  throw new Error(`Gave up waiting until ${what}.`);
}
