import { effect, type Signal, signal } from "@preact/signals";

export type Language = "en" | "zh";
export type Theme = "light" | "dark";

/** A setting that outlives the tab. Storage may be forbidden, and then it lasts until the next reload. */
function remembered<T extends string>(name: string, allowed: T[], initial: T): Signal<T> {
  const key = `railmend.${name}`;
  try {
    const setting = signal(allowed.find((value) => value === localStorage.getItem(key)) ?? initial);
    let chosen = false;
    setting.subscribe((value) => {
      if (chosen) localStorage.setItem(key, value);
    });
    chosen = true;
    return setting;
  } catch {
    return signal(initial);
  }
}

const systemLanguage = navigator.language.startsWith("zh") ? "zh" : "en";
const systemTheme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";

export const language = remembered<Language>("language", ["en", "zh"], systemLanguage);
export const theme = remembered<Theme>("theme", ["light", "dark"], systemTheme);

export const locale = () => (language.value === "zh" ? "zh-CN" : "en-GB");

effect(() => {
  document.documentElement.lang = locale();
  document.documentElement.dataset.theme = theme.value;
});
