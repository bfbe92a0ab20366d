import type { Page } from "../kit";

const modules = import.meta.glob<Page | undefined>("../pages/*/page.ts", { eager: true, import: "page" });

export type NamedPage = Page & { name: string };

export const PAGES: NamedPage[] = Object.entries(modules)
  .flatMap(([path, page]) => (page ? [{ ...page, name: path.split("/").at(-2) as string }] : []))
  .sort((a, b) => a.order - b.order);
