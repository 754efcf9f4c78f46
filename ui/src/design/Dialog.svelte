<!-- @component A modal form. It is open while it is mounted, and shows why `onsubmit` failed. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import { asFailure } from "../backend/shell";
  import Notice from "./Notice.svelte";

  interface Props {
    title: string;
    /** The main button's text. Without it there is only a button that closes the dialog. */
    action?: string;
    dismiss?: string;
    danger?: boolean;
    disabled?: boolean;
    wide?: boolean;
    onsubmit?: () => Promise<unknown>;
    /** Stops `onsubmit` while it runs. Without it, the dialog cannot be left until that is done. */
    onabort?: () => void;
    onclose: () => void;
    children: Snippet;
  }
  const { title, action, dismiss, danger, disabled, wide, onsubmit, onabort, onclose, children }: Props =
    $props();

  let busy = $state(false);
  let problem = $state<string | null>(null);

  function open(dialog: HTMLDialogElement): () => void {
    const before = document.activeElement;
    dialog.showModal();
    return () => {
      if (before instanceof HTMLElement) before.focus();
    };
  }

  function leave(): void {
    if (busy) onabort?.();
    else onclose();
  }

  /** Escape only asks: whoever mounted the dialog decides whether it goes. */
  function cancel(event: Event): void {
    event.preventDefault();
    leave();
  }

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    busy = true;
    problem = null;
    try {
      await onsubmit?.();
    } catch (thrown) {
      const failure = asFailure(thrown);
      if (failure.code !== "cancelled") problem = failure.message;
    } finally {
      busy = false;
    }
  }
</script>

<dialog class:wide aria-label={title} oncancel={cancel} {onclose} {@attach open}>
  <form class="stack" onsubmit={submit}>
    <h1>{title}</h1>
    <div class="stack scroll body">{@render children()}</div>
    {#if problem}<Notice tone="bad">{problem}</Notice>{/if}
    <div class="row buttons">
      <button type="button" disabled={busy && !onabort} onclick={leave}>
        {dismiss ?? (action ? "Cancel" : "Close")}
      </button>
      {#if action}
        <button class={danger ? "danger" : "primary"} disabled={disabled || busy}>{action}</button>
      {/if}
    </div>
  </form>
</dialog>

<style>
  dialog {
    width: 480px;
    max-height: none;
    padding: 22px 24px;
    border: 1px solid var(--line);
    border-radius: 14px;
    background: var(--surface);
    color: inherit;
    box-shadow: var(--shadow);
  }
  dialog::backdrop {
    background: rgb(10 16 22 / 50%);
  }
  .wide {
    width: 680px;
  }
  form {
    max-height: calc(100vh - 80px);
  }
  h1 {
    font-size: 18px;
    overflow-wrap: anywhere;
  }
  /* The padding keeps focus rings from being cut off by the scrolling. */
  .body {
    margin: -4px;
    padding: 4px;
  }
  .buttons {
    justify-content: flex-end;
    margin-top: 6px;
  }
</style>
