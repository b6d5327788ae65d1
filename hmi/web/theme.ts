import { keptStore, Store } from "./store";

export type Theme = "system" | "light" | "dark";

export const look = keptStore<{ theme: Theme }>("runnel.look", { theme: "system" });

/** What is on a canvas must be drawn again when this changes. */
export const shownTheme = new Store<Theme>("light");

export function followTheme(): void {
  const systemDark = matchMedia("(prefers-color-scheme: dark)");
  const apply = () => {
    const { theme } = look.value;
    const dark = theme === "system" ? systemDark.matches : theme === "dark";
    shownTheme.set((document.documentElement.dataset.theme = dark ? "dark" : "light"));
  };
  systemDark.addEventListener("change", apply);
  look.subscribe(apply);
  apply();
}

/** For what is drawn on a canvas, where no style sheet reaches. */
export function themeColour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
