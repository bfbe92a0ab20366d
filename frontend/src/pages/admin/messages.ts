import { messages } from "../../kit";

export const t = messages(
  {
    sections: "Administration",
    tabs: { timetables: "Timetables", days: "Days", users: "Users", keys: "API keys", webhooks: "Webhooks" },
  },
  {
    sections: "管理",
    tabs: { timetables: "时刻表", days: "运营日", users: "用户", keys: "API 密钥", webhooks: "Webhook" },
  },
);
