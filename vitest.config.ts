import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/large/**"],
    // Generous, because no test measures speed: this only ends a hang.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    execArgv: ["--expose-gc"],
  },
});
