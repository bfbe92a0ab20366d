import type { Page } from "../../kit";

export const page: Page = {
  title: { en: "Administration", zh: "管理" },
  order: 120,
  role: "admin",
  load: () => import("./AdminPage"),
};
