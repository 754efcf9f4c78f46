<!-- @component Repetitions, where there are any, and the extremes of every angle. -->
<script lang="ts">
  import type { AngleName, Findings } from "../../backend/types";
  import { fixed } from "../../design/format";

  const { findings }: { findings: Findings } = $props();

  const ORDER = ["hip", "knee", "ankle", "shoulder", "elbow", "wrist", "pelvis", "lumbar", "neck"];
  const rank = ({ part, plane }: AngleName): number =>
    (plane === "flexion" ? 0 : ORDER.length) + ORDER.indexOf(part);

  /** Flexion comes first: it is what clinicians look for, and what is measured best. */
  const rows = $derived(
    [
      ...new Set(
        [...findings.ranges].sort((a, b) => rank(a.angle) - rank(b.angle)).map(({ angle }) => angle.label),
      ),
    ].map((label) => ({ label, ranges: findings.ranges.filter(({ angle }) => angle.label === label) })),
  );
  const sides = $derived(
    (["left", "right"] as const).filter((side) => findings.ranges.some(({ angle }) => angle.side === side)),
  );
</script>

{#snippet cell(range: Findings["ranges"][number] | undefined, columns: number)}
  <td class="number" class:across={columns > 1} colspan={columns}>
    {#if range}
      {#if range.uncertain}<span class="badge warn" title="Sinew cannot tell this angle to within 5°">
          uncertain
        </span>{/if}
      <span class="muted small">{fixed(range.min_deg)} to {fixed(range.max_deg)}</span>
      <span class="range">{fixed(range.max_deg - range.min_deg)}°</span>
    {/if}
  </td>
{/snippet}

<div class="card scroll">
  {#if findings.exercises.length > 0}
    <table class="exercises">
      <thead>
        <tr>
          <th>Repeated movement</th><th class="number">Times</th><th class="number">Range</th><th
            class="number"
          >
            Peak speed
          </th>
        </tr>
      </thead>
      <tbody>
        {#each findings.exercises as { angle, range_deg, peak_speed_deg_s } (angle.key)}
          <tr>
            <th class={angle.side ?? "center"}>
              <span class="swatch"></span>
              {angle.label}{angle.side ? `, ${angle.side}` : ""}
            </th>
            <td class="number">{range_deg.count}</td>
            <td class="number">{fixed(range_deg.mean)}°</td>
            <td class="number">{fixed(peak_speed_deg_s.mean)} °/s</td>
          </tr>
        {/each}
      </tbody>
    </table>
  {/if}
  <table>
    <thead>
      <tr>
        <th>Range in the whole trial</th>
        {#each sides as side (side)}
          <th class="number {side}"><span class="swatch"></span> {side === "left" ? "Left" : "Right"}</th>
        {:else}
          <th></th>
        {/each}
      </tr>
    </thead>
    <tbody>
      {#each rows as { label, ranges } (label)}
        <tr>
          <th>{label}</th>
          {#if ranges[0]?.angle.side}
            {#each sides as side (side)}{@render cell(
                ranges.find(({ angle }) => angle.side === side),
                1,
              )}{/each}
          {:else}
            {@render cell(ranges[0], Math.max(1, sides.length))}
          {/if}
        </tr>
      {/each}
    </tbody>
  </table>
</div>

<style>
  .exercises {
    margin-bottom: 8px;
    border-bottom: 1px solid var(--line);
  }
  .range {
    display: inline-block;
    min-width: 36px;
    font-weight: 600;
  }
  .across {
    text-align: center;
  }
</style>
