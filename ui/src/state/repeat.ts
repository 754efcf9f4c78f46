import { report } from "./toasts.svelte";

export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/**
 * Runs `work` again and again, resting between runs, so that a slow computer never has a queue of
 * requests. Returns the function that ends it, as `$effect` wants.
 */
export function repeat(restMs: number, work: (running: () => boolean) => Promise<unknown>): () => void {
  let running = true;
  void (async () => {
    // Leaves the caller's effect first, which must not come to depend on what `work` reads.
    await Promise.resolve();
    while (running) {
      await work(() => running).catch(report);
      await pause(restMs);
    }
  })();
  return () => {
    running = false;
  };
}
