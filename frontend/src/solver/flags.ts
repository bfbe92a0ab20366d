/** The readers of files word their advice for the command line, which nobody at the screen is using. */

const FLAG = /(?<![\w-])--(date|route|encoding|demand-scale|time-zone)(?![\w-])/g;

/** `fields` names, by flag, the upload's field that makes the same choice. */
export function withoutBareFlags(text: string, fields: Record<string, string> = {}): string {
  return text.replace(FLAG, (flag, name: string) =>
    fields[name] ? `the upload's “${fields[name]}”` : `the command line's ${flag}`,
  );
}
