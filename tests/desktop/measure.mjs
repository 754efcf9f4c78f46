/**
 * Measures the avatar's frame rate at 640 × 480 while seven emulated sensors are recorded, and the
 * processor time of an idle window. It prints figures and judges none, so it is not among the tests.
 * Run it on an idle Linux machine, once `cargo xtask test` has built what it needs:
 *
 *     SINEW=target/debug/sinew SINEW_DESKTOP=$PWD/target/release/sinew-desktop \
 *         xvfb-run node tests/desktop/measure.mjs
 */
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Person } from "./support/person.mjs";
import { addPatient, assignFromTable, calibrateQuickly, connect, seesAvatarMove } from "./support/steps.mjs";
import { Window } from "./support/window.mjs";

const SPAN_S = 10;
const TICKS_A_SECOND = 100;

/** The processor seconds used so far by each program of a process group. */
function processorTime(group) {
  const used = {};
  for (const id of readdirSync("/proc").filter((name) => /^\d+$/.test(name))) {
    try {
      const [, name, rest] = readFileSync(`/proc/${id}/stat`, "utf8").match(/\((.*)\) (.*)/);
      const fields = rest.split(" ").map(Number);
      if (fields[2] === group) used[name] = (used[name] ?? 0) + (fields[11] + fields[12]) / TICKS_A_SECOND;
    } catch {
      // That process has just ended.
    }
  }
  return used;
}

async function measure(window, what) {
  const frames = () =>
    window.run(() => Number(document.querySelector("canvas[data-frames]")?.dataset.frames ?? 0));
  await sleep(2000);
  const [framesBefore, before, startMs] = [
    await frames(),
    processorTime(window.driver.group),
    performance.now(),
  ];
  await sleep(1000 * SPAN_S);
  const [after, framesAfter] = [processorTime(window.driver.group), await frames()];
  const seconds = (performance.now() - startMs) / 1000;
  const shares = Object.entries(after).map(
    ([name, used]) => `${name} ${((100 * (used - before[name])) / seconds).toFixed(1)} %`,
  );
  console.log(
    `${what}: ${((framesAfter - framesBefore) / seconds).toFixed(1)} frames/s; of one core: ${shares.join(", ")}`,
  );
}

test("frame rate and idle cost", async (t) => {
  const person = await Person.strapOn(t);
  const window = await Window.open(t);
  await addPatient(window, "Patient A");
  await measure(window, "Idle, patient list");
  await connect(window, person);
  await assignFromTable(window, person);
  await calibrateQuickly(window, person);
  await window.click("Next: record");
  await seesAvatarMove(window);
  await window.click("Record", "main");
  await measure(window, "Recording, usual layout");

  await window.run(() => {
    const stage = document.querySelector("canvas[data-frames]").parentElement;
    stage.parentElement.style.gridTemplate = "482px / 642px 1fr";
  });
  const size = () =>
    window.run(() =>
      ["width", "height"].map((side) => document.querySelector("canvas[data-frames]")[side]).join("×"),
    );
  await window.until("pictures of 640×480", async () => (await size()) === "640×480");
  await measure(window, "Recording, 640×480");
  await window.click("Stop");
  await window.sees("Saved:");
  await window.go("Sensors");
  await window.click("Disconnect");
  await window.go("Review");
  await window.click("Details");
  await window.sees("Samples lost");
  const lost = await window.run(() =>
    [...document.querySelectorAll("tbody td:nth-child(3)")].map((cell) => cell.innerText),
  );
  console.log(`Samples lost by each sensor: ${lost.join(", ")}`);
  await window.click("Playback");
  await window.until("the avatar", () =>
    window.run(() => Number(document.querySelector("canvas[data-frames]")?.dataset.frames)),
  );
  await measure(window, "Idle, paused playback");
});
