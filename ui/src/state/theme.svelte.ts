/** Light or dark: the system's choice until the user makes one. */

const KEY = "theme";
const system = matchMedia("(prefers-color-scheme: dark)");

class Theme {
  dark = $state(false);

  constructor() {
    this.#apply();
    system.addEventListener("change", () => this.#apply());
  }

  toggle(): void {
    localStorage.setItem(KEY, this.dark ? "light" : "dark");
    this.#apply();
  }

  /** The value of a colour in `tokens.css`, for a canvas. */
  color(token: string): string {
    return getComputedStyle(document.documentElement).getPropertyValue(`--${token}`).trim();
  }

  #apply(): void {
    const name = localStorage.getItem(KEY) ?? (system.matches ? "dark" : "light");
    document.documentElement.dataset.theme = name;
    this.dark = name === "dark";
  }
}

export const theme = new Theme();
