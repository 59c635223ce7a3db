import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/integration/**", "**/node_modules/**"],
    // Hardhat loads its TypeScript configuration through require.
    execArgv: ["-r", "ts-node/register/transpile-only"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
