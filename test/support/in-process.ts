import { Command } from "commander";
import { vi } from "vitest";
import { FacetproofError } from "../../oracle/errors.js";

/**
 * Runs one command with `--json` in this process, which saves the start-up of a new one.
 * As at the real entry point, an error meant for the user gives status 2. Any other fails the test.
 */
export async function runInProcess(name: string, ...words: (string | number)[]) {
  const program = new Command().option("--json").exitOverride();
  (await import(`../../oracle/cli/commands/${name}.ts`)).define(program.command(name));
  const [stdout, stderr] = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, "write").mockReturnValue(true),
  );
  const written = (spy: typeof stdout) => spy.mock.calls.map(([text]) => text).join("");
  try {
    await program.parseAsync([name, ...words.map(String), "--json"], { from: "user" });
    return { status: process.exitCode ?? 0, ...JSON.parse(written(stdout)), messages: written(stderr) };
  } catch (error) {
    if (!(error instanceof FacetproofError)) throw error;
    return { status: 2, error: error.message };
  } finally {
    process.exitCode = undefined;
    for (const spy of [stdout, stderr]) spy.mockRestore();
  }
}
