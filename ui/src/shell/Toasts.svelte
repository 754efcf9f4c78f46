<script lang="ts">
  import Icon from "../design/Icon.svelte";
  import Notice from "../design/Notice.svelte";
  import { toasts } from "../state/toasts.svelte";
</script>

<div class="stack toasts">
  {#each toasts.all as toast (toast)}
    <div class="toast">
      <Notice tone={toast.tone}>
        {toast.text}
        {#snippet actions()}
          <button class="quiet compact" aria-label="Dismiss" onclick={() => toasts.dismiss(toast)}>
            <Icon name="close" size={15} />
          </button>
        {/snippet}
      </Notice>
    </div>
  {/each}
</div>

<style>
  .toasts {
    position: fixed;
    inset: auto 24px 24px auto;
    z-index: 4;
    width: 440px;
  }
  .toast {
    border-radius: 8px;
    box-shadow: var(--shadow);
  }
</style>
