import v8 = require("node:v8");

/**
 * Tunes V8 for a process that ends within a second or so. By default it optimises functions whose work is done before
 * the compiler's is, and grows its young heap into pages that each cost a fault. It also waits for other threads
 * to help collect that heap, though they are busy compiling. No result depends on these flags.
 *
 * Call it after loading a bundle: V8 ignores bytecode that was kept under other flags.
 */
function tuneForShortRun(): void {
  // The flags differ between versions of V8, which prints an error for one that it does not know. This is Node 20's.
  if (!process.versions.v8.startsWith("11.3.")) return;
  v8.setFlagsFromString("--interrupt-budget=500000");
  v8.setFlagsFromString("--semi-space-growth-factor=1");
  v8.setFlagsFromString("--no-parallel-scavenge");
}

export = tuneForShortRun;
