<!-- @component A person seen from the front, or a mechanism's links, with each segment's sensor. -->
<script lang="ts">
  import type { BodyInfo, SensorRow, Shape } from "../../backend/types";
  import { PLACEMENT } from "./placement";

  interface Props {
    bodies: BodyInfo[];
    sensors: SensorRow[];
    listening: string | null;
    disabled: boolean;
    onpick: (body: string) => void;
  }
  const { bodies, sensors, listening, disabled, onpick }: Props = $props();

  /** The outline of each segment on the person's left or midline, and the height of its label. */
  const OUTLINES: [Shape, string, number][] = [
    ["head", "M0 4c13 0 20 10 20 23S12 56 0 56-20 40-20 27-13 4 0 4", 30],
    [
      "torso",
      "M0 62c14 0 31 3 36 10 4 7-2 30-5 48-2 13-3 23-3 34-16 4-40 4-56 0 0-11-1-21-3-34-3-18-9-41-5-48 5-7 22-10 36-10",
      108,
    ],
    [
      "pelvis",
      "M-28 159c16 4 40 4 56 0 3 8 6 17 6 27-12 4-22 10-29 19h-10c-7-9-17-15-29-19 0-10 3-19 6-27",
      178,
    ],
    ["upper_arm", "M42 72c7-1 12 5 14 15l7 48c-4 4-11 5-16 3l-7-38c0-10 3-19 2-28", 100],
    ["forearm", "M48 143c5 1 11 0 16-3 5 15 5 33 7 52-3 2-7 3-11 2-5-17-11-33-12-51", 152],
    ["hand", "M61 198c4 1 7 0 11-2 5 9 7 21 3 30-3 4-9 3-11-2-3-8-5-17-3-26", 204],
    ["thigh", "M34 191c2 30-1 60-5 94-6 4-14 4-20 0-3-26-5-52-3-75 7-9 17-15 28-19", 256],
    ["shank", "M9 291c6 3 14 3 20 0 4 26-1 56-4 88-4 2-9 2-13 0-3-32-7-62-3-88", 326],
    ["foot", "M12 384c4 2 9 2 13 0 3 7 10 13 11 19 0 5-23 6-26 1-1-6 1-14 2-20", 394],
  ];
  const HEIGHT = 416;

  const segments = $derived(
    OUTLINES.flatMap(([shape, path, y], index) =>
      (index < 3 ? [null] : (["left", "right"] as const)).map((side) => {
        const body = bodies.find((body) => body.shape === shape && body.side === side);
        return { path, y, side, body };
      }),
    ),
  );
  const person = $derived(bodies.every((body) => segments.some((segment) => segment.body === body)));

  const heard = (body: BodyInfo): SensorRow | undefined => sensors.find(({ id }) => id === body.sensor);
</script>

{#snippet tag(body: BodyInfo)}
  {@const sensor = heard(body)}
  <button
    class="tag {body.side ?? 'center'}"
    class:placed={sensor}
    class:lost={sensor?.lost}
    aria-pressed={body.name === listening}
    title={PLACEMENT[body.shape]}
    {disabled}
    onclick={() => onpick(body.name)}
  >
    <span class="clip">{body.label}</span>
    <span class="clip id">
      {#if body.name === listening}Tap it now{:else if sensor?.lost}No signal{:else if sensor}{sensor.id}{:else if body.sensor && sensors.length > 0}Not
        heard yet{:else}No sensor{/if}
    </span>
  </button>
{/snippet}

{#if person}
  <div class="diagram">
    <svg viewBox="-80 0 160 {HEIGHT}" aria-hidden="true">
      {#each segments as { path, side, body }, index (index)}
        <path
          d={path}
          class={side ?? "center"}
          class:used={body}
          class:placed={body && heard(body)}
          class:wanted={body && (body.name === listening || (heard(body)?.activity ?? 0) > 0.3)}
          transform={side === "right" ? "scale(-1 1)" : undefined}
          role="presentation"
          onclick={() => body && !disabled && onpick(body.name)}
        />
      {/each}
    </svg>
    {#each segments as { y, side, body }, index (index)}
      {#if body}<div class="place at-{side ?? 'center'}" style:top="{(100 * y) / HEIGHT}%">
          {@render tag(body)}
        </div>{/if}
    {/each}
    <span class="muted small facing">Facing you</span>
  </div>
{:else}
  <div class="scroll links">
    {#each bodies as body (body.name)}{@render tag(body)}{/each}
  </div>
{/if}

<style>
  .diagram {
    position: relative;
    flex: 1;
    min-height: 0;
  }
  svg {
    position: absolute;
    width: 100%;
    height: 100%;
  }
  path {
    fill: var(--line);
    fill-opacity: 0.6;
  }
  path.used {
    fill: var(--side);
    fill-opacity: 0.15;
    stroke: var(--side);
    stroke-width: 1.2;
    cursor: pointer;
  }
  path.placed {
    fill-opacity: 0.6;
  }
  path.wanted {
    fill-opacity: 1;
  }
  .place {
    position: absolute;
    transform: translateY(-50%);
  }
  .at-right {
    left: 0;
  }
  .at-left {
    right: 0;
  }
  .at-center {
    left: 50%;
    transform: translate(-50%, -50%);
  }
  .facing {
    position: absolute;
    top: 0;
    left: 0;
  }
  .tag {
    display: grid;
    grid-template-columns: 100%;
    gap: 0;
    width: 108px;
    padding: 4px 2px;
    border: 1px dashed var(--edge);
    font-size: 12.5px;
    line-height: 1.25;
  }
  .at-center .tag {
    width: 88px;
  }
  .tag:disabled {
    opacity: 1;
  }
  .id {
    color: var(--muted);
    font-size: 12px;
    font-weight: 400;
  }
  .tag.placed {
    border: 1px solid var(--side);
  }
  .tag.lost {
    border-color: var(--bad);
    background: var(--bad-wash);
  }
  .tag[aria-pressed="true"] {
    border: 1px solid var(--accent);
    background: var(--accent-wash);
    box-shadow: 0 0 0 2px var(--accent);
  }
  .links {
    display: grid;
    gap: 8px;
    padding: 4px;
  }
  .links .tag {
    width: 100%;
    padding-block: 10px;
  }
</style>
