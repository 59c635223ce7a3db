import "@nomicfoundation/hardhat-toolbox";
import { TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD } from "hardhat/builtin-tasks/task-names";
import { type HardhatUserConfig, subtask } from "hardhat/config";
import type { SolcBuild } from "hardhat/types";
import { version } from "solc/package.json";
import "./scripts/hardhat/tasks";

// The compiler comes from the solc package, so a build downloads nothing.
subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD).setAction(
  async (): Promise<SolcBuild> => ({
    version,
    longVersion: require("solc").version(),
    compilerPath: require.resolve("solc/soljson.js"),
    isSolcJs: true,
  }),
);

const settings = {
  evmVersion: "cancun",
  optimizer: { enabled: true, runs: 200 },
  // Without a hash of the sources in it, the bytecode does not change with a comment or a line ending.
  metadata: { bytecodeHash: "none" },
};

// The slower pipeline makes code smaller and cheaper to run. Only the two contracts that every report runs need that.
const tuned = { version, settings: { ...settings, viaIR: true, optimizer: { enabled: true, runs: 1500 } } };

const config: HardhatUserConfig = {
  solidity: {
    compilers: [{ version, settings }],
    overrides: { "contracts/Registry.sol": tuned, "contracts/Committee.sol": tuned },
  },
  networks: { localhost: { url: process.env.LOCALHOST_RPC ?? "http://127.0.0.1:8545" } },
  typechain: { outDir: "oracle/chain/generated", node16Modules: true },
};

export default config;
