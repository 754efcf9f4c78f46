<!-- @component The 3D figure. Rust draws it; this pulls the pictures and steers the camera. -->
<script lang="ts">
  import { asFailure, frameAfter, show } from "../backend/shell";
  import type { Subject, View } from "../backend/types";
  import Empty from "../design/Empty.svelte";
  import Icon from "../design/Icon.svelte";
  import Segmented from "../design/Segmented.svelte";
  import { theme } from "../state/theme.svelte";
  import { report } from "../state/toasts.svelte";

  const { subject }: { subject: Subject } = $props();

  /** Azimuths are from the way that the figure faces. */
  const PRESETS = {
    angled: [-0.9, 0.2],
    front: [0, 0.05],
    side: [-Math.PI / 2, 0.05],
    top: [-Math.PI, Math.PI / 2],
  } as const;
  type Preset = keyof typeof PRESETS;
  const NAMES: [Preset | null, string][] = [
    ["angled", "3D"],
    ["front", "Front"],
    ["side", "Side"],
    ["top", "Top"],
  ];
  const KEY_TURN: Record<string, [number, number]> = {
    ArrowLeft: [0.15, 0],
    ArrowRight: [-0.15, 0],
    ArrowUp: [0, 0.1],
    ArrowDown: [0, -0.1],
  };

  let preset = $state<Preset | null>("angled");
  let azimuth = $state<number>(PRESETS.angled[0]);
  let elevation = $state<number>(PRESETS.angled[1]);
  let zoom = $state(1);
  let width = $state(0);
  let height = $state(0);
  let frames = $state(0);
  let problem = $state<string | null>(null);

  let waiting: View | null = null;
  let sending = false;

  /** Sends the newest view, with never more than one request in flight. */
  async function send(view: View): Promise<void> {
    waiting = view;
    if (sending) return;
    sending = true;
    while (waiting) {
      const next: View = waiting;
      waiting = null;
      await show(next).catch(report);
    }
    sending = false;
  }

  $effect(() => {
    if (width === 0 || height === 0) return;
    const size = {
      width: Math.round(width * devicePixelRatio),
      height: Math.round(height * devicePixelRatio),
    };
    void send({ subject, ...size, dark: theme.dark, azimuth_rad: azimuth, elevation_rad: elevation, zoom });
  });

  function draw(canvas: HTMLCanvasElement): () => void {
    let running = true;
    const context = canvas.getContext("2d", { alpha: false });
    async function pull(): Promise<void> {
      let seq = 0;
      let next = frameAfter(seq);
      while (running) {
        const frame = await next;
        seq = frame?.seq ?? seq;
        if (!running) break;
        // The next picture is rendered while this one is decoded.
        next = frameAfter(seq);
        if (!frame) continue;
        const picture = await createImageBitmap(frame.jpeg);
        if (canvas.width !== picture.width) canvas.width = picture.width;
        if (canvas.height !== picture.height) canvas.height = picture.height;
        context?.drawImage(picture, 0, 0);
        picture.close();
        frames += 1;
      }
    }
    pull().catch((thrown: unknown) => (problem = asFailure(thrown).message));
    return () => {
      running = false;
      waiting = null;
    };
  }

  function choosePreset(name: Preset | null): void {
    if (!name) return;
    [azimuth, elevation] = PRESETS[name];
    zoom = 1;
  }

  function orbit(across: number, up: number): void {
    preset = null;
    azimuth += across;
    elevation = Math.min(Math.PI / 2, Math.max(-0.05, elevation + up));
  }

  function magnify(factor: number): void {
    zoom = Math.min(4, Math.max(0.4, zoom * factor));
  }

  function onkeydown(event: KeyboardEvent): void {
    const turn = KEY_TURN[event.key];
    if (!turn || !event.shiftKey) return;
    event.preventDefault();
    orbit(...turn);
  }
</script>

<div class="card stage" bind:clientWidth={width} bind:clientHeight={height}>
  {#if problem}
    <Empty
      icon="warning"
      title="The 3D view is not available"
      text="{problem} Recording, plots and reports are not affected."
    />
  {:else}
    <canvas
      class:blank={frames === 0}
      tabindex="0"
      aria-label="3D view. Drag, or hold Shift and use the arrow keys, to turn it."
      data-frames={frames}
      {onkeydown}
      onpointerdown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onpointermove={(event) => event.buttons === 1 && orbit(-0.01 * event.movementX, 0.01 * event.movementY)}
      onwheel={(event) => magnify(Math.exp(-0.0015 * event.deltaY))}
      {@attach draw}
    ></canvas>
    {#if frames === 0}<p class="muted starting">Starting the 3D view…</p>{/if}
    <div class="row tools">
      <Segmented label="View" options={NAMES} bind:value={preset} onchange={choosePreset} />
      <span class="grow"></span>
      <button class="compact" aria-label="Zoom out" onclick={() => magnify(0.8)}>
        <Icon name="minus" size={14} />
      </button>
      <button class="compact" aria-label="Zoom in" onclick={() => magnify(1.25)}>
        <Icon name="plus" size={14} />
      </button>
    </div>
  {/if}
</div>

<style>
  .stage {
    position: relative;
    overflow: hidden;
    background: var(--sunken);
  }
  canvas {
    position: absolute;
    width: 100%;
    height: 100%;
    outline-offset: -3px;
    object-fit: cover;
    cursor: grab;
    touch-action: none;
  }
  .blank {
    visibility: hidden;
  }
  .starting {
    position: absolute;
    inset: 50% 0 auto;
    text-align: center;
  }
  .tools {
    position: absolute;
    inset: auto 10px 10px;
    gap: 4px;
  }
  .tools > button {
    border-color: var(--line);
  }
</style>
