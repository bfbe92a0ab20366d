import type { Page } from "../../kit";

export const page: Page = { title: { en: "Metro", zh: "地铁调整" }, order: 30, load: () => import("./MetroPage") };
