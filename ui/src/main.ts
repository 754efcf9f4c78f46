import "./shell/language";
import { mount } from "svelte";
import "./design/tokens.css";
import "./design/base.css";
import "./design/controls.css";
import App from "./shell/App.svelte";
import { report } from "./state/toasts.svelte";

// A button may simply await its request: if that fails, the reason is shown.
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  report(event.reason);
});

// The web view's own menu offers Reload and Back, which mean nothing here.
addEventListener("contextmenu", (event) => {
  if (!(event.target instanceof HTMLElement && event.target.matches("input, textarea")))
    event.preventDefault();
});

// A button that was clicked with the mouse lets go of the focus, so that Space stays the screen's key.
addEventListener("click", ({ detail, target }) => {
  if (detail > 0 && target instanceof Element) target.closest("button")?.blur();
});

mount(App, { target: document.body });
