/** The importer words its advice for the command line. Here the same choices are fields of the upload. */

import { t } from "./messages";

const FLAG = /(?<![\w-])--(date|route|encoding)(?![\w-])/g;

export function withFieldNames(text: string): string {
  const fields: Record<string, string> = { date: t.serviceDate, route: t.routes, encoding: t.encoding };
  return text.replace(FLAG, (_, flag: string) => `the upload's “${fields[flag]}”`);
}
