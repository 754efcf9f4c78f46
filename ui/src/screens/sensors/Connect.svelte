<!-- @component Finds devices and connects them. Nothing is reached out to until the user asks. -->
<script lang="ts">
  import { request } from "../../backend/shell";
  import type { Discovered, Status } from "../../backend/types";
  import Notice from "../../design/Notice.svelte";
  import { capture } from "../../state/capture.svelte";
  import { repeat } from "../../state/repeat";

  const { status, onconnected }: { status: Status; onconnected: () => void } = $props();

  const STATIONS_REST_MS = 2000;

  let stations = $state.raw<Discovered | null>(null);
  let scanned = $state.raw<Discovered | null>(null);
  let scanning = $state(false);
  let address = $state("");

  // Listing the ports opens none, and a station shows up as it is plugged in.
  $effect(() => repeat(STATIONS_REST_MS, async () => (stations = await request("devices.find_stations"))));

  async function scan(): Promise<void> {
    scanning = true;
    try {
      scanned = await request("devices.scan_bluetooth");
    } finally {
      scanning = false;
    }
  }

  async function connect(device: string): Promise<void> {
    await capture.send("devices.connect", device);
    onconnected();
  }

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    void connect(address);
  }
</script>

{#snippet results({ found, problems }: Discovered)}
  {#each found as { device, description } (device)}
    <Notice tone="good">
      {description}
      {#snippet actions()}<button class="compact primary" onclick={() => connect(device)}>
          Connect
        </button>{/snippet}
    </Notice>
  {/each}
  {#each problems as problem (problem)}<Notice tone="warn">{problem}</Notice>{/each}
{/snippet}

<div class="row">
  <h2 class="grow">Switch the sensors on, and connect them</h2>
  {#if status.remembered.length > 0 && status.devices.length === 0}
    <button class="primary" onclick={() => capture.send("devices.reconnect")}>Connect as last time</button>
  {/if}
</div>
<div class="stack kind">
  <div>
    <h3>Xsens Awinda</h3>
    {#if !stations?.found.length}<p class="muted">Plug in the station or dongle, and it appears here.</p>{/if}
  </div>
  {#if stations}{@render results(stations)}{/if}
</div>
<div class="stack kind">
  <div class="row">
    <div class="grow">
      <h3>Movella DOT</h3>
      <p class="muted">
        {scanned?.found.length === 0
          ? "None was found. Wake them, and scan again."
          : "Turn on this computer’s Bluetooth."}
      </p>
    </div>
    <button disabled={scanning} onclick={scan}>{scanning ? "Scanning…" : "Scan"}</button>
  </div>
  {#if scanned}{@render results(scanned)}{/if}
</div>
<div class="row kind">
  <div class="grow">
    <h3>Delsys Trigno</h3>
    <p class="muted">Start the Trigno Control Utility on this computer.</p>
  </div>
  <button aria-label="Connect Delsys Trigno" onclick={() => connect("trigno")}>Connect</button>
</div>
<form class="row kind" onsubmit={submit}>
  <label class="field grow">
    <span>Or enter a device’s address</span>
    <input placeholder="Such as awinda:COM4 or trigno:192.168.1.20" bind:value={address} />
  </label>
  <button aria-label="Connect to this address" disabled={!address.trim()}>Connect</button>
</form>

<style>
  .kind {
    flex: none;
    gap: 8px;
    padding-top: 14px;
    border-top: 1px solid var(--line);
  }
  form {
    align-items: flex-end;
  }
</style>
