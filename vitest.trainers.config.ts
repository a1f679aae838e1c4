import { defineConfig } from "vitest/config";
import base from "./vitest.config.js";

// The comparisons with the trainers' Python packages. Each starts threads of its own, so the files run one at a time.
export default defineConfig({
  test: {
    ...base.test,
    include: ["test/trainers/**/*.test.ts"],
    exclude: [],
    // OpenMP's threads would otherwise spin, which on a busy machine takes many times as long.
    env: { ...base.test.env, OMP_WAIT_POLICY: "passive" },
    fileParallelism: false,
    testTimeout: 600_000,
  },
});
