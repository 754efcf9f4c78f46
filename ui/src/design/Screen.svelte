<!-- @component The frame of every screen: a title, what to do here, and the screen's own buttons. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  interface Props {
    title: string;
    hint: string;
    actions?: Snippet;
    children: Snippet;
  }
  const { title, hint, actions, children }: Props = $props();
</script>

<header class="row">
  <div class="grow">
    <h1 class="clip">{title}</h1>
    <p class="muted clip" title={hint}>{hint}</p>
  </div>
  {@render actions?.()}
</header>
<div class="stack grow">{@render children()}</div>

<style>
  header {
    flex: none;
    margin-bottom: 12px;
  }
</style>
