<!-- @component Fills a space that has nothing to show yet, and says what to do next. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import Icon from "./Icon.svelte";
  import type { IconName } from "./icons";

  const { icon, title, text, children }: { icon: IconName; title: string; text: string; children?: Snippet } =
    $props();
</script>

<div class="empty">
  <span class="disc"><Icon name={icon} size={26} /></span>
  <h2>{title}</h2>
  <p class="muted">{text}</p>
  {#if children}<div class="row actions">{@render children()}</div>{/if}
</div>

<style>
  .empty {
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: 6px;
    align-items: center;
    justify-content: center;
    height: 100%;
    padding: 20px;
    text-align: center;
  }
  .disc {
    display: grid;
    place-items: center;
    width: 54px;
    height: 54px;
    margin-bottom: 6px;
    border-radius: 50%;
    background: var(--accent-wash);
    color: var(--accent);
  }
  p {
    max-width: 440px;
    overflow-wrap: anywhere;
  }
  .actions {
    margin-top: 10px;
  }
</style>
