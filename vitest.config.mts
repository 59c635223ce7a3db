import { defineConfig } from "vitest/config";

const CONTRACT_TESTS = "test/contracts/**/*.test.ts";

export default defineConfig({
  test: {
    // The default leaves one core idle, which on a small machine is half of it.
    maxWorkers: "100%",
    // Files share their worker, as ethers and Hardhat are slow to load.
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: {
          name: "oracle",
          include: ["test/**/*.test.ts"],
          exclude: [CONTRACT_TESTS, "test/integration/**"],
          setupFiles: ["test/support/fresh-modules.ts"],
        },
      },
      {
        extends: true,
        test: {
          name: "contracts",
          include: [CONTRACT_TESTS],
          // Hardhat loads its TypeScript configuration through require.
          execArgv: ["-r", "ts-node/register/transpile-only"],
        },
      },
    ],
  },
});
