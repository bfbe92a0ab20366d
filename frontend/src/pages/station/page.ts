import type { Page } from "../../kit";

export const page: Page = { title: { en: "Station", zh: "车站" }, order: 20, load: () => import("./StationPage") };
