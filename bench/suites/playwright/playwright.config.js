import { env } from "node:process";
import { defineConfig } from "@playwright/test";

export default defineConfig({
  fullyParallel: true,
  outputDir: "../../.build/playwright",
  reporter: [["dot"], ["json", { outputFile: env.BENCH_REPORT }]],
  use: {
    baseURL: env.BENCH_URL,
    launchOptions: { executablePath: env.BILOBA_CHROME },
    trace: "off",
    viewport: { width: 1024, height: 768 },
  },
});
