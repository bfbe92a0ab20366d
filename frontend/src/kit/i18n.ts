import { language } from "./preferences";

/**
 * A set of messages in the current language. Chinese must have every key that English has, with the same type.
 * Reading one while rendering subscribes the component to the language, so never read one at module level.
 */
export function messages<T extends object>(en: T, zh: NoInfer<T>): Readonly<T> {
  const current = {} as T;
  for (const key of Object.keys(en) as (keyof T)[]) {
    Object.defineProperty(current, key, { enumerable: true, get: () => (language.value === "zh" ? zh : en)[key] });
  }
  return current;
}

/** The word for a code that the service sent, or the code itself if this screen has no word for it. */
export function wordFor(words: Readonly<Record<string, string>>, code: string): string {
  return Object.hasOwn(words, code) ? (words[code] ?? code) : code;
}

export const plural = (count: number, one: string, many = `${one}s`) =>
  `${count.toLocaleString("en-GB")} ${count === 1 ? one : many}`;
