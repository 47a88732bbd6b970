import { defineConfig } from "vitest/config";

const ORACLES = "test/**/*.oracle.test.ts";

export default defineConfig({
  test: {
    projects: [
      // Needs only Node.
      { test: { name: "unit", include: ["test/**/*.test.ts"], exclude: [ORACLES], testTimeout: 60_000 } },
      // Compares with QEMU, binutils, GDB and the host CPU. A missing tool fails the test.
      { test: { name: "oracles", include: [ORACLES], testTimeout: 300_000, hookTimeout: 300_000 } },
    ],
  },
});
