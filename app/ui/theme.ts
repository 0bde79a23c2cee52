const darkness = matchMedia("(prefers-color-scheme: dark)");

/** It follows the system, until the user picks one. */
export const theme = {
  name: "light",
  onChange(): void {},
  set(isDark: boolean): void {
    document.documentElement.dataset.theme = this.name = isDark ? "dark" : "light";
    this.onChange();
  },
};

theme.set(darkness.matches);
darkness.addEventListener("change", ({ matches }) => theme.set(matches));
