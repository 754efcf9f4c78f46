<script lang="ts">
  import { choose, request } from "../../backend/shell";
  import type { ExportChoices, Exported, ExportFormat } from "../../backend/types";
  import Dialog from "../../design/Dialog.svelte";
  import { fileName } from "../../design/format";
  import Icon from "../../design/Icon.svelte";
  import Notice from "../../design/Notice.svelte";
  import TaskProgress from "../../views/TaskProgress.svelte";

  const { trial, other, onclose }: { trial: number; other: number | null; onclose: () => void } = $props();

  const FORMATS: [ExportFormat, string, string][] = [
    ["pdf", "PDF report", "To print or file"],
    ["c3d", "C3D", "For gait laboratory software"],
    ["csv", "CSV", "Every angle, for a spreadsheet"],
    ["open_sim", "OpenSim", ".mot, .sto and .trc"],
    ["json", "Summary", "The report’s figures, as JSON"],
  ];

  let choices = $state<ExportChoices | null>(null);
  let running = $state(false);
  let written = $state.raw<Exported | null>(null);
  const report = $derived(written?.paths.find((path) => path.endsWith(".pdf")));

  void request("export.choices").then((remembered) => (choices = remembered));

  async function browse(into: ExportChoices): Promise<void> {
    into.folder = (await choose("Export to", { kind: "folder" }))[0] ?? into.folder;
  }

  async function chooseReference(into: ExportChoices): Promise<void> {
    const [path] = await choose("Choose the clinic’s reference bands", { kind: "file", extension: "csv" });
    into.reference = path ?? into.reference;
  }

  async function write(): Promise<void> {
    if (!choices) return;
    running = true;
    try {
      written = await request("export.write", { trial, other, choices });
    } finally {
      running = false;
    }
  }
</script>

{#if written}
  <Dialog
    title="Export finished"
    action={report && "Open the report"}
    dismiss="Close"
    onsubmit={async () => report && request("export.open", report)}
    {onclose}
  >
    <Notice tone="good">
      <ul>
        {#each written.paths as path (path)}<li data-path={path}>{fileName(path)}</li>{/each}
      </ul>
    </Notice>
    {#each written.notes as note, index (index)}<Notice tone="warn">{note}</Notice>{/each}
    <div class="row">
      <span class="muted small grow clip" title={choices?.folder}>In {choices?.folder}</span>
      <button type="button" class="compact" onclick={() => choices && request("export.open", choices.folder)}>
        <Icon name="folder" size={15} />Show folder
      </button>
    </div>
  </Dialog>
{:else if choices}
  {@const chosen = choices}
  <Dialog
    title="Report and export"
    action="Export"
    disabled={chosen.formats.length === 0}
    onsubmit={write}
    onabort={() => void request("task.cancel", "export")}
    {onclose}
  >
    <div class="stack formats">
      {#each FORMATS as [format, name, use] (format)}
        <label class="row">
          <input type="checkbox" value={format} bind:group={chosen.formats} /><strong>{name}</strong><span
            class="muted"
          >
            {use}
          </span>
        </label>
      {/each}
    </div>
    <div class="row folder">
      <label class="field grow"><span>Folder</span><input bind:value={chosen.folder} /></label>
      <button type="button" onclick={() => browse(chosen)}>Browse…</button>
    </div>
    <label class="row">
      <input type="checkbox" bind:checked={chosen.with_name} />Include the patient’s name and your notes
    </label>
    {#if chosen.formats.includes("csv")}
      <label class="row">
        <input type="checkbox" bind:checked={chosen.semicolons} />Use semicolons and decimal commas in CSV
      </label>
    {/if}
    {#if chosen.formats.includes("pdf")}
      <div class="row muted small">
        <span class="clip">Reference bands: {chosen.reference ? fileName(chosen.reference) : "none"}</span>
        {#if chosen.reference}
          <button type="button" class="compact quiet" onclick={() => (chosen.reference = null)}>
            Remove
          </button>
        {:else}
          <button type="button" class="compact quiet" onclick={() => chooseReference(chosen)}>
            Choose a file…
          </button>
        {/if}
      </div>
    {/if}
    {#if other !== null}<p class="muted small">The report includes the comparison that you chose.</p>{/if}
    {#if running}<TaskProgress kind="export" cancellable={false} />{/if}
  </Dialog>
{/if}

<style>
  .formats {
    flex: none;
    gap: 8px;
  }
  strong {
    width: 92px;
  }
  .folder {
    align-items: flex-end;
  }
</style>
