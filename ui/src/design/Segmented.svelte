<!-- @component A few choices side by side, of which one is on. -->
<script lang="ts" generics="Value">
  interface Props {
    label: string;
    options: readonly (readonly [Value, string])[];
    value: Value;
    onchange?: (value: Value) => void;
  }
  let { label, options, value = $bindable(), onchange }: Props = $props();

  function pick(option: Value): void {
    value = option;
    onchange?.(option);
  }
</script>

<div class="group" role="group" aria-label={label}>
  {#each options as [option, text] (text)}
    <button type="button" class="compact" aria-pressed={option === value} onclick={() => pick(option)}>
      {text}
    </button>
  {/each}
</div>

<style>
  .group {
    display: inline-flex;
    flex: none;
    padding: 2px;
    border: 1px solid var(--line);
    border-radius: 9px;
    background: var(--surface);
  }
  button {
    min-height: 26px;
    border: none;
    border-radius: 7px;
    color: var(--muted);
  }
  button[aria-pressed="true"],
  button[aria-pressed="true"]:hover {
    background: var(--accent-wash);
    color: var(--accent);
  }
</style>
