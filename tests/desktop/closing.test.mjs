import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { Person } from "./support/person.mjs";
import { addPatient, assignFromTable, calibrateQuickly, connect, recordFor } from "./support/steps.mjs";
import { until } from "./support/webdriver.mjs";
import { required, Window } from "./support/window.mjs";

test("closing the window during a recording asks first, and loses nothing", async (t) => {
  const person = await Person.strapOn(t);
  const window = await Window.open(t);
  const trials = () => {
    const env = { ...process.env, ...window.env };
    return JSON.parse(execFileSync(required("SINEW"), ["sessions", "list", "--json"], { env }));
  };
  await addPatient(window, "Patient A");
  await connect(window, person);
  await assignFromTable(window, person);
  await calibrateQuickly(window, person);
  await window.click("Next: record");
  await window.sees(/\d+°/, "[data-angle=knee_l_flexion]");
  await window.press("r");
  await recordFor(window, 2);

  await window.pressOnFrame("close", "Sinew");
  await window.pressOnFrame("right", "Stop recording?");
  await recordFor(window, 3);
  const [running] = trials();
  assert.equal(running.recording, true);

  await window.pressOnFrame("close", "Sinew");
  await window.pressOnFrame("left", "Stop recording?");
  const saved = await until("the trial to end", () => trials().find((trial) => !trial.recording));
  assert.equal(saved.interrupted, false);
  assert.ok(saved.duration_s >= Math.max(running.duration_s, 4));
});
