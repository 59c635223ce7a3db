import { RefusalError } from "../http.js";

const MEBIBYTE = 1 << 20;
const MINUTE_MS = 60_000;

export const DESK_LIMITS = {
  fileBytes: 256 * MEBIBYTE,
  /** Of all tasks' files together. They are deleted as each task ends. */
  heldBytes: 2048 * MEBIBYTE,
  filesATask: 500,
  tasksAMinute: 30,
  uploadsAMinute: 1000,
  /** Each has a thread, even while it waits. */
  running: 6,
  /** How long a task waits for its files, and then for each signature. */
  patienceMs: 15 * MINUTE_MS,
};

export type DeskLimits = typeof DESK_LIMITS;

export function sizeText(bytes: number): string {
  return bytes >= MEBIBYTE ? `${Math.round(bytes / MEBIBYTE)} MiB` : `${bytes} bytes`;
}

/** Every caller is on loopback, so one allowance serves them all. */
export class Rate {
  private times: number[] = [];

  constructor(
    private readonly most: number,
    private readonly things: string,
  ) {}

  spend(now = performance.now()): void {
    this.times = this.times.filter((time) => now - time < MINUTE_MS);
    if (this.times.length >= this.most) {
      throw new RefusalError(429, `The desk takes ${this.most} ${this.things} a minute. Wait a little, and try again.`);
    }
    this.times.push(now);
  }
}
