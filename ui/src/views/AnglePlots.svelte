<!-- @component A plot through time for each joint, with the present angles in large figures. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import type { AngleName, Plane, Series } from "../backend/types";
  import { fixed } from "../design/format";
  import Segmented from "../design/Segmented.svelte";
  import { PLANES, plots, regions } from "./angles";
  import Plot, { type Marking } from "./Plot.svelte";

  interface Props {
    angles: AngleName[];
    series: Series;
    /** For each angle, its value now. */
    now: (number | null)[];
    /** For each angle, whether it is too uncertain to read. */
    uncertain: boolean[];
    range: [number, number];
    markings?: Marking[];
    cursor?: number;
    onpick?: (timeS: number) => void;
    tools?: Snippet;
  }
  const { angles, series, now, uncertain, range, markings, cursor, onpick, tools }: Props = $props();

  let regionIndex = $state(0);
  let plane = $state<Plane>("flexion");

  const pages = $derived(regions(angles));
  const rows = $derived(
    plots(angles, pages[regionIndex] ?? pages[0], plane).map((indices) =>
      indices.flatMap((index) => (angles[index] ? [{ ...angles[index], index }] : [])),
    ),
  );
</script>

<div class="row bar">
  {#if pages.length > 1}
    <Segmented
      label="Joints"
      options={pages.map((page, index) => [index, page.name])}
      bind:value={regionIndex}
    />
  {/if}
  {#if angles.some((angle) => angle.plane !== "hinge")}
    <Segmented label="Plane" options={PLANES} bind:value={plane} />
  {/if}
  <span class="grow"></span>
  {@render tools?.()}
</div>
{#each rows as row, place (row[0]?.key)}
  {@const last = place === rows.length - 1}
  <section class:last aria-label={row[0]?.label}>
    <div class="readouts">
      <h3 class="clip" title="Positive is {row[0]?.positive}; negative is {row[0]?.negative}">
        {row[0]?.label}
      </h3>
      <div class="values">
        {#each row as { key, side, index } (key)}
          <div class={side ?? "center"} data-angle={key}>
            <output class:doubt={uncertain[index] && now[index] !== null} aria-live="off">
              {fixed(now[index])}{typeof now[index] === "number" ? "°" : ""}
            </output>
            {#if now[index] === null}
              <span class="badge bad">no data</span>
            {:else if uncertain[index]}
              <span class="badge warn">uncertain</span>
            {:else if side}
              <span class="muted small">{side === "left" ? "Left" : "Right"}</span>
            {/if}
          </div>
        {/each}
      </div>
    </div>
    <Plot
      label="{row[0]?.label} through time"
      x={series.times_s}
      lines={row.map(({ side, index }) => ({ color: side ?? "center", values: series.degrees[index] ?? [] }))}
      xRange={range}
      xUnit={last ? " s" : undefined}
      {markings}
      {cursor}
      {onpick}
    />
  </section>
{:else}
  <p class="muted grow padded">This model has no joint with an angle to plot.</p>
{/each}

<style>
  .bar {
    flex: none;
    padding: 8px 10px;
  }
  section {
    display: flex;
    flex: 1 1 0;
    min-height: 0;
    border-top: 1px solid var(--line);
  }
  /* Room for the time axis, so that all plots are equally tall. */
  .last {
    flex-basis: 13px;
  }
  .readouts {
    display: flex;
    flex: none;
    flex-direction: column;
    justify-content: center;
    width: var(--readouts-width);
    padding-left: 14px;
    overflow: hidden;
  }
  .values {
    display: grid;
    grid-template-columns: 1fr 1fr;
  }
  output {
    display: block;
    color: var(--side);
    font-size: var(--readouts-size);
    font-weight: 600;
    line-height: 1.15;
    white-space: nowrap;
  }
  .doubt {
    opacity: 0.5;
  }
  .badge {
    padding-inline: 5px;
    font-size: 11px;
  }
</style>
