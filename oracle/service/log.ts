import { type LevelWithSilent, type Logger, pino } from "pino";
import { visible } from "../text.js";

export type Log = Logger;

export const NO_LOG: Log = pino({ level: "silent" }, { write() {} });

/** One JSON object a line on standard error, or one plain line where a person is watching. */
export function createLog(level: LevelWithSilent = "info"): Log {
  const format = process.stderr.isTTY ? forPerson : (line: string) => line.trimEnd();
  return pino(
    { level, base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (name) => ({ level: name }) } },
    { write: (line) => process.stderr.write(`${visible(format(line))}\n`) },
  );
}

function forPerson(line: string): string {
  const { time, level, msg, ...fields } = JSON.parse(line) as Record<string, unknown>;
  const details = Object.entries(fields).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
  return `${String(time).slice(11, 19)} ${String(level).padEnd(5)} ${[msg, ...details].join("  ")}`;
}
