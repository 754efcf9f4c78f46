/** Single-key shortcuts, which give way to typing, to dialogs and to the focused control. */

function belongsToTarget({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof HTMLElement)) return false;
  // A list keeps the focus after a pick, and must not then swallow the key that stops something.
  if (target.matches("select")) return /^(Arrow|Page|Home|End|Enter)/.test(key);
  if (target.matches("textarea, input:not([type=checkbox], [type=range])")) return true;
  return (
    (key === " " || key === "Enter") && target.matches(":is(button, input[type=checkbox]):focus-visible")
  );
}

/** A `keydown` listener for the window. Letters are given in lower case. */
export function shortcuts(
  actions: Record<string, (event: KeyboardEvent) => unknown>,
): (event: KeyboardEvent) => void {
  return (event) => {
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    // A key held down must not start and stop a recording over and over.
    if (event.repeat && !event.key.startsWith("Arrow")) return;
    if (belongsToTarget(event) || document.querySelector("dialog[open]")) return;
    const action = actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    if (!action) return;
    event.preventDefault();
    void action(event);
  };
}
