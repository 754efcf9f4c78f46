/** The demonstration: the whole flow on the simulated person, through the ordinary requests. */
import { capture } from "./capture.svelte";
import { navigation } from "./navigation.svelte";
import { pause } from "./repeat";

const READING_MS = 3500;
const RECORDING_S = 14;

/** The user went their own way, which ends the demonstration and leaves everything as it is. */
class Left extends Error {}

class Tour {
  /** What is happening, while the demonstration runs. */
  caption = $state<string | null>(null);
  #run = 0;

  async start(): Promise<void> {
    const run = (this.#run += 1);
    try {
      await this.#play(run);
    } catch (thrown) {
      if (!(thrown instanceof Left)) throw thrown;
    } finally {
      if (run === this.#run) this.stop();
    }
  }

  stop(): void {
    this.#run += 1;
    this.caption = null;
  }

  async #play(run: number): Promise<void> {
    const until = async (condition: () => unknown, thenMs = 0): Promise<void> => {
      const screen = navigation.screen;
      const check = (): void => {
        if (run !== this.#run || navigation.screen !== screen) throw new Left();
      };
      while (!condition()) await pause(100).then(check);
      await pause(thenMs).then(check);
    };

    await capture.send("capture.simulate");
    navigation.patient = capture.status?.patient?.id ?? null;
    navigation.go("sensors");
    this.caption = "Step 1 of 4: seven sensors are found and matched to their segments.";
    await until(() => capture.ready, READING_MS);

    navigation.go("calibrate");
    this.caption =
      "Step 2 of 4: the person stands still, then walks, while Sinew learns where the joints are.";
    await capture.send("wizard.start", "quick");
    await until(() => capture.calibrated, READING_MS);

    navigation.go("record");
    this.caption = "Step 3 of 4: a short walk is recorded.";
    await capture.send("recording.start", "Demonstration walk");
    await until(() => (capture.status?.recording?.elapsed_s ?? Infinity) >= RECORDING_S);
    await capture.send("recording.stop");
    const saved = capture.status?.saved;
    if (!saved) return;

    navigation.review(saved.id);
    this.caption = "Step 4 of 4: these are the results. Look around, or choose Report and export.";
    const endMs = Date.now() + 4 * READING_MS;
    await until(() => Date.now() > endMs);
  }
}

export const tour = new Tour();
