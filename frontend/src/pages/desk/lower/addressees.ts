/** The orders' text, cut up by whom each part is for: a name, and under it that one's orders, indented. */

const partsOf = (text: string) => text.trimEnd().split("\n\n");
const addresseeOf = (part: string) => /^([^\n]+)\n {2}/.exec(part)?.[1];

/** The stations, then the trains. */
export function addressees(text: string): string[] {
  return [...new Set(partsOf(text).flatMap((part) => addresseeOf(part) ?? []))];
}

/** Under the heading, which says what plan they are from. All of them, if the name has none. */
export function ordersFor(text: string, name: string | undefined): string {
  const [heading, ...parts] = partsOf(text);
  const own = parts.filter((part) => name !== undefined && addresseeOf(part) === name);
  return own.length ? `${[heading, ...own].join("\n\n")}\n` : text;
}
