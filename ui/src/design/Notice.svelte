<!-- @component A message in a tinted box, with room for buttons at its end. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import Icon from "./Icon.svelte";

  const ICON = {
    neutral: "info",
    good: "check",
    warn: "warning",
    bad: "warning",
    simulated: "flask",
  } as const;

  interface Props {
    tone?: keyof typeof ICON;
    children: Snippet;
    actions?: Snippet;
  }
  const { tone = "neutral", children, actions }: Props = $props();
</script>

<div class="notice {tone}" role={tone === "bad" ? "alert" : "status"}>
  <span class="mark"><Icon name={ICON[tone]} /></span>
  <div class="grow text">{@render children()}</div>
  {#if actions}<div class="row actions">{@render actions()}</div>{/if}
</div>

<style>
  .notice {
    display: flex;
    flex: none;
    gap: 10px;
    padding: 9px 12px;
    border-radius: 8px;
    background: var(--wash);
  }
  .mark {
    padding-top: 2px;
    color: var(--tone);
    line-height: 1;
  }
  .text {
    overflow-wrap: anywhere;
  }
  .actions {
    flex: none;
    align-self: flex-start;
    margin-block: -4px;
  }
</style>
