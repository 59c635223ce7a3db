// The steps that follow the compilers.
import { chmodSync } from "node:fs";
import { writeAbis } from "./abis.js";
import { bundleCommands } from "./commands.js";
import "../build-explorer.js";

writeAbis();
await bundleCommands();
chmodSync("dist/oracle/cli/main.js", 0o755);
