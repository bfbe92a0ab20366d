import type { Page } from "../../kit";

export const page: Page = {
  title: { en: "Line plan", zh: "开行方案" },
  order: 40,
  load: () => import("./LinePlanPage"),
};
