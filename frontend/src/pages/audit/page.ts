import type { Page } from "../../kit";

export const page: Page = { title: { en: "Audit log", zh: "审计日志" }, order: 110, load: () => import("./AuditPage") };
