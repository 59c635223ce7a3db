import { TransientError } from "../errors.js";

/** Stops waiting for `who` after a time. The work itself is not cancelled. */
export function withDeadline<Value>(work: Promise<Value>, deadlineMs: number, who: string): Promise<Value> {
  return new Promise((resolve, reject) => {
    const giveUp = () => reject(new TransientError(`${who} gave no answer in ${deadlineMs / 1000} s.`));
    const timer = setTimeout(giveUp, deadlineMs).unref();
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
