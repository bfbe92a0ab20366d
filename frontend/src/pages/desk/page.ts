import type { Page } from "../../kit";

export const page: Page = { title: { en: "Dispatch", zh: "调度台" }, order: 10, load: () => import("./DeskPage") };
