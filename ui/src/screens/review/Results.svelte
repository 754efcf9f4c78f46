<!-- @component The trial in figures: gait, range of motion, and what changed since another trial. -->
<script lang="ts">
  import type { Comparison, Findings, Spread } from "../../backend/types";
  import { fixed, signed } from "../../design/format";
  import Notice from "../../design/Notice.svelte";
  import Changes from "./Changes.svelte";
  import Ranges from "./Ranges.svelte";

  const { findings, comparison }: { findings: Findings; comparison: Comparison | null } = $props();

  const HEADLINES = ["speed_m_s", "cadence_steps_per_min", "stride_length_m", "double_support_percent"];
  const headlines = $derived(findings.measures.filter(({ key }) => HEADLINES.includes(key)));
</script>

{#snippet spread(value: Spread | null, decimals: number)}
  <td class="number">
    {fixed(value?.mean, decimals)}{#if typeof value?.sd === "number"}<span class="muted small">
        &nbsp;± {fixed(value.sd, decimals)}
      </span>{/if}
  </td>
{/snippet}

{#if findings.gait_missing}
  <Notice>{findings.gait_missing}</Notice>
{:else}
  <div class="tiles">
    {#each headlines as { key, label, unit, decimals, both, missing } (key)}
      <div class="card tile" data-measure={key} title={missing}>
        <h3 class="muted">{label}</h3>
        <strong>{fixed(both?.mean, decimals)}</strong>
        <span class="muted">{both ? unit : "not measured"}</span>
      </div>
    {/each}
  </div>
{/if}

<div class="tables">
  {#if comparison}
    <Changes {comparison} />
  {:else if findings.measures.length > 0}
    <div class="card scroll">
      <table>
        <thead>
          <tr>
            <th>Gait</th>
            <th class="number left"><span class="swatch"></span> Left</th>
            <th class="number right"><span class="swatch"></span> Right</th>
            <th class="number" title="Left less right, as a share of their mean">Asymmetry</th>
          </tr>
        </thead>
        <tbody>
          {#each findings.measures as { key, label, unit, decimals, both, left, right, asymmetry_percent, missing } (key)}
            <tr>
              <th>{label} <span class="muted small">{unit}</span></th>
              {#if both}
                {@render spread(left, decimals)}
                {@render spread(right, decimals)}
                <td class="number">
                  {asymmetry_percent === null ? "" : `${signed(asymmetry_percent, 1)} %`}
                </td>
              {:else}
                <td colspan="3" class="muted small">{missing}</td>
              {/if}
            </tr>
          {/each}
        </tbody>
      </table>
      {#each findings.notes as note, index (index)}<p class="muted small note">{note}</p>{/each}
    </div>
  {/if}
  <Ranges {findings} />
</div>

<style>
  .tiles,
  .tables {
    display: grid;
    grid-auto-columns: minmax(0, 1fr);
    grid-auto-flow: column;
    gap: var(--gap);
  }
  .tables {
    flex: 1;
    min-height: 0;
  }
  .tile {
    padding: 10px 16px 6px;
  }
  .tile strong {
    font-size: 30px;
    line-height: 1.3;
  }
  .note {
    padding: 4px 10px 6px;
  }
</style>
