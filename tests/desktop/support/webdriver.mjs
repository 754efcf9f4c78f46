/** The little of the WebDriver protocol that the tests need, spoken to WebKitWebDriver on loopback. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

/** Long enough for a heavily loaded machine. Nothing waits this long unless a test is failing. */
const PATIENCE_MS = Number(process.env.SINEW_TEST_PATIENCE_MS ?? 180_000);
export const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";

/** Asks `probe` until it gives something, and returns that. */
export async function until(what, probe) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const found = await probe();
    if (found) return found;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
    await sleep(150);
  }
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export class Driver {
  #process;
  #base;

  /** Starts a program with this environment, and takes control of its web view. */
  static async start(binary, env, args = []) {
    const driver = new Driver();
    const port = await freePort();
    const automation = { TAURI_AUTOMATION: "true", TAURI_WEBVIEW_AUTOMATION: "true" };
    driver.#base = `http://127.0.0.1:${port}`;
    // Its own process group lets the program be ended with it, whatever state it is in.
    driver.#process = spawn("WebKitWebDriver", [`--port=${port}`, "--host=127.0.0.1"], {
      env: { ...process.env, ...env, ...automation },
      stdio: ["ignore", "ignore", "inherit"],
      detached: true,
    });
    await once(driver.#process, "spawn");
    process.once("exit", driver.#kill);
    await until("WebKitWebDriver", () => driver.send("GET", "/status").catch(() => null));
    const capabilities = { alwaysMatch: { "webkitgtk:browserOptions": { binary, args } } };
    const { sessionId } = await driver.send("POST", "/session", { capabilities });
    driver.#base += `/session/${sessionId}`;
    await driver.send("POST", "/timeouts", { script: PATIENCE_MS });
    return driver;
  }

  #kill = () => {
    try {
      process.kill(-this.#process.pid, "SIGKILL");
    } catch {
      // They have all ended already.
    }
  };

  /** The process group of the driver, the program and the program's web view. */
  get group() {
    return this.#process.pid;
  }

  async send(method, path, body) {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const response = await fetch(this.#base + path, { method, body: body && JSON.stringify(body), signal });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error} (${path.split("/").at(-1)}) ${value.message}`);
    return value;
  }

  /** Runs a function in the page. */
  run(script, ...args) {
    return this.send("POST", "/execute/sync", { script: `return (${script})(...arguments)`, args });
  }

  /** Ends the program with no warning, as a power cut would. */
  async end() {
    const ended = this.#process.exitCode ?? this.#process.signalCode ?? once(this.#process, "exit");
    this.#kill();
    process.off("exit", this.#kill);
    await ended;
  }
}
