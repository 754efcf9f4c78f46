<script lang="ts">
  interface Props {
    /** From 0 to 1. */
    value: number;
    label: string;
    thick?: boolean;
  }
  const { value, label, thick = false }: Props = $props();
  const percent = $derived(Math.round(100 * Math.min(1, Math.max(0, value))));
</script>

<div class="track" class:thick role="progressbar" aria-label={label} aria-valuenow={percent}>
  <div class="fill" style:width="{percent}%"></div>
</div>

<style>
  .track {
    width: 100%;
    min-width: 32px;
    height: 6px;
    overflow: hidden;
    border-radius: 99px;
    background: var(--line);
  }
  .thick {
    height: 12px;
  }
  .fill {
    height: 100%;
    border-radius: inherit;
    background: var(--side, var(--accent));
  }
</style>
