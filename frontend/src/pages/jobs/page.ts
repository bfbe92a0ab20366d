import type { Page } from "../../kit";

export const page: Page = { title: { en: "Jobs", zh: "任务" }, order: 100, load: () => import("./JobsPage") };
