import { test } from "node:test";
import { Window } from "./support/window.mjs";

test("one click at the first start leads to a simulated person’s results", async (t) => {
  const window = await Window.open(t);
  await window.snapshot("welcome");
  await window.click("Try it on a simulated person");
  await window.sees(/Simulated person\s+Step 3 of 4/);
  await window.sees(/Cadence\s+\d+\s*steps\/min/);
  await window.sees("Simulated", "main header");
});
