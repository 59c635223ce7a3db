// The steps that follow the compilers.
import { chmodSync } from "node:fs";
import { writeAbis } from "./abis.js";
import { bundleCommands } from "./commands.js";
import { bundleExplorer } from "./explorer.js";

writeAbis();
await bundleCommands();
await bundleExplorer();
chmodSync("dist/oracle/cli/main.cjs", 0o755);
