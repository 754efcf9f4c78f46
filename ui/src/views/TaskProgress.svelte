<!-- @component The progress of a long request, for as long as it is mounted. -->
<script lang="ts">
  import { request } from "../backend/shell";
  import type { Progress, TaskKind } from "../backend/types";
  import Meter from "../design/Meter.svelte";
  import { repeat } from "../state/repeat";

  const { kind, cancellable = true }: { kind: TaskKind; cancellable?: boolean } = $props();

  let progress = $state.raw<Progress | null>(null);
  $effect(() => repeat(200, async () => (progress = (await request("task.progress", kind)) ?? progress)));
</script>

<div class="row task">
  <div class="stack grow text">
    <span class="muted small clip">{progress?.label || "Starting"}…</span>
    <Meter value={progress?.fraction ?? 0} label="Progress" />
  </div>
  {#if cancellable}
    <button type="button" class="compact" onclick={() => request("task.cancel", kind)}>Cancel</button>
  {/if}
</div>

<style>
  .task {
    gap: 14px;
    min-width: 320px;
    text-align: left;
  }
  .text {
    gap: 4px;
  }
</style>
