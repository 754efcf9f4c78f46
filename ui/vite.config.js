import { svelte } from "@sveltejs/vite-plugin-svelte";
import { defineConfig } from "vite";

export default defineConfig({
  plugins: [svelte()],
  logLevel: "warn",
  // The content security policy allows no `data:` address, so no asset may be inlined.
  build: {
    assetsInlineLimit: 0,
    target: ["safari16", "edge110"],
    modulePreload: false,
    rolldownOptions: { checks: { bundlerTimings: false } },
  },
});
