<!-- @component The two ways to begin: the user's own controller, or the pretend one. -->
<script lang="ts">
  import { choose, request } from "../../backend/shell";
  import type { ControllerForm } from "../../backend/types";
  import Dialog from "../../design/Dialog.svelte";
  import Empty from "../../design/Empty.svelte";
  import Icon from "../../design/Icon.svelte";
  import { capture } from "../../state/capture.svelte";
  import { navigation } from "../../state/navigation.svelte";
  import { pause } from "../../state/repeat";
  import { tour } from "../../state/tour.svelte";
  import { tuning } from "./view.svelte";

  let form = $state<ControllerForm | null>(null);
  let starting = $state(false);

  const realSensors = $derived(capture.connected && !capture.status?.simulated);

  async function browse(into: ControllerForm): Promise<void> {
    const [path] = await choose("Choose the parameter file", { kind: "file", extension: "toml" });
    into.file = path ?? into.file;
  }

  async function pretend(): Promise<void> {
    starting = true;
    try {
      tour.stop();
      if (!capture.status?.simulated) await capture.send("capture.simulate");
      navigation.patient = capture.status?.patient?.id ?? null;
      while (capture.connected && !capture.ready) await pause(100);
      if (!capture.calibrated && !capture.recording) await capture.send("wizard.start", "quick");
      await tuning.send("tuning.pretend");
    } finally {
      starting = false;
    }
  }
</script>

<div class="card grow">
  <Empty
    icon="sliders"
    title="Tune an exoskeleton"
    text="Change a parameter of its controller, have the wearer walk, and see how gait differs from the baseline."
  >
    <button class="primary" onclick={async () => (form = await request("tuning.remembered"))}>
      Connect a controller…
    </button>
    <button
      disabled={starting || realSensors}
      title={realSensors ? "It moves the simulated person. Disconnect the real sensors first." : undefined}
      onclick={pretend}
    >
      <Icon name="flask" />Try a pretend controller
    </button>
  </Empty>
</div>

{#if form}
  {@const typed = form}
  <Dialog
    title="Connect a controller"
    action={typed.address.trim() ? "Connect and send the baseline" : "Listen"}
    onsubmit={() => tuning.send("tuning.connect", typed)}
    onclose={() => (form = null)}
  >
    <div class="row file">
      <label class="field grow">
        <span>Parameter file</span><input placeholder="A .toml file" bind:value={typed.file} />
      </label>
      <button type="button" onclick={() => browse(typed)}>Browse…</button>
    </div>
    <label class="field">
      <span>Controller’s address</span>
      <input placeholder="udp://127.0.0.1:9871 or osc://…" bind:value={typed.address} />
    </label>
    <label class="field">
      <span>Listen on</span><input placeholder="A free port of this computer" bind:value={typed.listen} />
    </label>
    <p class="muted small">
      A port alone, such as 9872, hears this computer only. For a controller elsewhere, give one of this
      computer’s addresses too, such as 192.168.1.5:9872. With no controller’s address, Sinew only listens for
      channels.
    </p>
  </Dialog>
{/if}

<style>
  .file {
    align-items: flex-end;
  }
</style>
