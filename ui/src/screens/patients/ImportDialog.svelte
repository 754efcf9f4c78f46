<!-- @component Turns files into a stored trial: which files, whose they are, and where each sensor was. -->
<script lang="ts">
  import { untrack } from "svelte";
  import { asFailure, choose, request } from "../../backend/shell";
  import type { Inspection, Patient } from "../../backend/types";
  import Dialog from "../../design/Dialog.svelte";
  import { clock, count, fileName, fixed } from "../../design/format";
  import Icon from "../../design/Icon.svelte";
  import Notice from "../../design/Notice.svelte";
  import { navigation } from "../../state/navigation.svelte";
  import ModelSelect from "../../views/ModelSelect.svelte";

  const { dropped, onclose }: { dropped: string[]; onclose: () => void } = $props();

  let paths = $state.raw(untrack(() => dropped));
  let typed = $state("");
  let rate = $state("");
  let rateNeeded = $state(false);
  let reading = $state(false);
  let problem = $state<string | null>(null);
  let found = $state<Inspection | null>(null);
  let patients = $state.raw<Patient[]>([]);
  let patient = $state(navigation.patient);
  let newName = $state("");
  let condition = $state("");
  let standing = $state.raw<string[]>([]);

  const sensors = $derived(found?.model.bodies.map((body) => body.sensor) ?? []);
  const complete = $derived(sensors.every((sensor) => sensor !== null));

  async function inspect(model: string | null = null): Promise<void> {
    reading = true;
    problem = null;
    try {
      found = await request("import.inspect", { paths, rate_hz: rate, model });
    } catch (thrown) {
      const failure = asFailure(thrown);
      rateNeeded ||= failure.code === "rate_needed";
      problem =
        failure.code === "rate_needed"
          ? "These files do not say how fast they were sampled. Enter the rate that was set when they were recorded."
          : failure.message;
    } finally {
      reading = false;
    }
  }

  async function browse(kind: "files" | "folder"): Promise<void> {
    const chosen = await choose("Choose one trial", { kind });
    if (chosen.length === 0) return;
    [paths, typed] = [chosen, ""];
    await inspect();
  }

  function assign(index: number, sensor: string): void {
    found?.model.bodies.forEach((body, other) => {
      if (other === index) body.sensor = sensor || null;
      else if (body.sensor === sensor) body.sensor = null;
    });
  }

  async function submit(): Promise<void> {
    if (!found) {
      // Windows puts quotation marks around a copied path.
      if (typed.trim()) paths = [typed.trim().replace(/^"(.*)"$/, "$1")];
      return inspect();
    }
    const blank = { record_number: "", birth_date: "", sex: "", height_cm: "", mass_kg: "", notes: "" };
    patient ??= (await request("patients.save", { id: null, name: newName, ...blank })).id;
    await listPatients();
    const trial = await request("import.save", {
      standing,
      paths,
      rate_hz: rate,
      model: found.model.spec,
      sensors: sensors.flatMap((id) => id ?? []),
      patient,
      condition,
    });
    navigation.patient = patient;
    navigation.review(trial);
    onclose();
  }

  /** Real data must never be filed under the simulated person. */
  async function listPatients(): Promise<void> {
    patients = (await request("patients.list", "")).filter(({ details }) => !details.simulated);
    if (!patients.some(({ id }) => id === patient)) patient = null;
  }

  async function chooseStanding(): Promise<void> {
    standing = await choose("Choose the recording of the still pose", { kind: "files" });
  }

  void listPatients();
  if (untrack(() => paths.length) > 0) void inspect();
</script>

<Dialog
  title="Import a trial"
  wide
  action={found ? "Import" : "Continue"}
  disabled={reading || (found ? !complete : paths.length === 0 && !typed.trim())}
  onsubmit={submit}
  {onclose}
>
  {#if found}
    <p class="muted">
      {found.format}: {count(found.sensors.length, "sensor")} at {fixed(found.rate_hz)} Hz, {clock(
        found.duration_s,
      )} long.
    </p>
    <div class="grid three">
      <label class="field">
        <span>Patient</span>
        <select bind:value={patient}>
          {#each patients as { id, details } (id)}<option value={id}>{details.name}</option>{/each}
          <option value={null}>A new patient…</option>
        </select>
      </label>
      {#if patient === null}
        <label class="field"><span>Name or code</span><input bind:value={newName} maxlength="200" /></label>
      {/if}
      <label class="field">
        <span>Condition</span><input placeholder="Such as barefoot" bind:value={condition} />
      </label>
      <ModelSelect model={found.model} onchoose={inspect} />
    </div>
    <h3>Which sensor was where?</h3>
    <div class="grid">
      {#each found.model.bodies as body, index (body.name)}
        <label class="row {body.side ?? 'center'}">
          <span class="swatch"></span>
          <span class="grow clip">{body.label}</span>
          <select
            class="compact"
            value={body.sensor ?? ""}
            onchange={(event) => assign(index, event.currentTarget.value)}
          >
            <option value="">Choose…</option>
            {#each found.sensors as { id, label } (id)}<option value={id}>{label}</option>{/each}
          </select>
        </label>
      {/each}
    </div>
    <div class="row muted small">
      <span class="clip">Still pose: {standing.map(fileName).join(", ") || "the first in the trial"}</span>
      <button type="button" class="compact quiet" onclick={chooseStanding}>It is in other files…</button>
    </div>
    {#each found.warnings as warning, index (index)}<Notice tone="warn">{warning}</Notice>{/each}
  {:else}
    <p class="muted">
      Choose the files of one trial, or the folder that holds them. Sinew reads Xsens, Movella DOT, Delsys,
      APDM and x-io exports, C3D and plain CSV.
    </p>
    <div class="row">
      <button type="button" onclick={() => browse("files")}><Icon name="import" />Choose files…</button>
      <button type="button" onclick={() => browse("folder")}><Icon name="folder" />Choose a folder…</button>
      <span class="muted clip">{paths.map(fileName).join(", ")}</span>
    </div>
    <label class="field"><span>Or paste a path</span><input bind:value={typed} /></label>
    {#if rateNeeded}
      <label class="field">
        <span>Sample rate (Hz)</span><input inputmode="decimal" bind:value={rate} />
      </label>
    {/if}
  {/if}
  {#if reading}<Notice>Reading the files…</Notice>{/if}
  {#if problem}<Notice tone="bad">{problem}</Notice>{/if}
</Dialog>

<style>
  .grid {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 6px 28px;
  }
  .grid > .left {
    grid-column: 1;
  }
  .three {
    grid-template-columns: repeat(3, minmax(0, 1fr));
    gap: 12px;
  }
  .grid:not(.three) {
    grid-auto-flow: dense;
  }
  .grid > .right {
    grid-column: 2;
  }
  .grid > .center {
    grid-column: 1 / -1;
    width: calc(50% - 14px);
  }
  select.compact {
    width: 170px;
  }
</style>
