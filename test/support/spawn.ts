import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";

export const ENTRY_POINT = fileURLToPath(new URL("../../dist/oracle/cli/main.cjs", import.meta.url));

/** Runs the built command line to its end, in a process of its own. */
export function spawnCommand(words: readonly (string | number)[], environment: Record<string, string> = {}) {
  const options = { env: { ...process.env, ...environment } };
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, [ENTRY_POINT, ...words.map(String)], options, (error, stdout, stderr) =>
      resolve({ status: error === null ? 0 : error.code, stdout, stderr }),
    );
  });
}
