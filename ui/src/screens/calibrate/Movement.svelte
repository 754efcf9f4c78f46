<!-- @component Drawings of the movement that a calibration step asks for. -->
<script lang="ts">
  import type { BodyInfo, StepKind } from "../../backend/types";
  import { arm, drawings, FLOOR_Y, hipOf, leg, neckOf } from "./poses";

  const {
    kind,
    seated,
    bodies,
    single = false,
  }: { kind: StepKind; seated: boolean; bodies: BodyInfo[]; single?: boolean } = $props();

  const has = (...shapes: string[]): boolean => bodies.some(({ shape }) => shapes.includes(shape));
  const shown = $derived(
    has("link")
      ? []
      : drawings(kind, seated, has("thigh", "shank", "foot"), has("upper_arm", "forearm", "hand")).slice(
          0,
          single ? 1 : 3,
        ),
  );
  const hip = $derived(hipOf(seated));
  const neck = $derived(neckOf(seated));
</script>

<div class="drawings">
  {#each shown as { caption, near, far, ghosts }, index (index)}
    <figure>
      <div class="frame">
        <svg viewBox="-85 0 170 204" role="img" aria-label={caption}>
          <path class="furniture" d="M-70 {FLOOR_Y + 2}H70" />
          {#if seated}<path class="furniture" d="M-37 100V{FLOOR_Y}M-37 {hip[1] + 12}H12V{FLOOR_Y}" />{/if}
          <g class="far">
            <polyline class="arm" points={arm(far, seated)} /><polyline points={leg(far, seated)} />
          </g>
          {#each ghosts as ghost, place (place)}
            <g class="ghost">
              <polyline class="arm" points={arm(ghost, seated)} /><polyline points={leg(ghost, seated)} />
            </g>
          {/each}
          <polyline class="trunk" points="{hip} {neck[0]},{neck[1] + 3}" />
          <circle cx={neck[0] + 2} cy={neck[1] - 22} r="12" />
          <polyline points={leg(near, seated)} />

          <polyline class="arm" points={arm(near, seated)} />
        </svg>
      </div>
      {#if !single}<figcaption class="muted">{caption}</figcaption>{/if}
    </figure>
  {:else}
    <svg class="mechanism" viewBox="-85 0 170 204" role="img" aria-label="A mechanism">
      <path class="furniture" d="M-70 {FLOOR_Y + 2}H70" />
      {#if kind !== "still"}<g class="ghost"><polyline points="-30,160 10,105 72,122" /></g>{/if}
      <polyline points="-30,191 -30,160 -18,92 42,62" />
    </svg>
  {/each}
</div>

<style>
  .drawings {
    display: flex;
    flex: 1;
    justify-content: center;
    min-height: 0;
  }
  figure {
    display: flex;
    flex: 0 1 270px;
    flex-direction: column;
    text-align: center;
  }
  .frame {
    position: relative;
    flex: 1;
  }
  svg {
    fill: none;
    stroke: var(--accent);
    stroke-width: 11;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  .frame svg {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
  }
  .mechanism {
    height: 100%;
  }
  circle {
    fill: var(--accent);
    stroke: none;
  }
  .trunk {
    stroke-width: 22;
    stroke: color-mix(in srgb, var(--accent) 62%, var(--surface));
  }
  .arm {
    stroke-width: 8;
  }

  .far {
    opacity: 0.5;
  }
  .ghost {
    opacity: 0.2;
  }
  .furniture {
    stroke: var(--edge);
    stroke-width: 3;
  }
</style>
