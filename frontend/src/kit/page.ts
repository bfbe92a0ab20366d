import type { ComponentType } from "preact";
import type { Language } from "./preferences";

export type Role = "viewer" | "dispatcher" | "admin";

/** What `src/pages/NAME/page.ts` exports as `page`. The folder's name is its address. */
export interface Page {
  title: Record<Language, string>;
  /** Its place in the navigation. From 100 on it stands on the right, with the housekeeping pages. */
  order: number;
  /** The least role that sees it. */
  role?: Role;
  load: () => Promise<{ default: ComponentType }>;
}
