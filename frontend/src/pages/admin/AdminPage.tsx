import "./admin.css";
import { choiceParam, navigate, Tabs } from "../../kit";
import { Keys } from "./access/Keys";
import { Users } from "./access/Users";
import { Webhooks } from "./access/Webhooks";
import { t } from "./messages";
import { Days } from "./timetables/Days";
import { Timetables } from "./timetables/Timetables";

const TABS = ["timetables", "days", "users", "keys", "webhooks"] as const;
const SECTIONS = { timetables: Timetables, days: Days, users: Users, keys: Keys, webhooks: Webhooks };

export default function AdminPage() {
  const tab = choiceParam("tab", TABS);
  const Section = SECTIONS[tab];
  return (
    <div class="page admin">
      <Tabs
        label={t.sections}
        tabs={TABS.map((value) => ({ value, label: t.tabs[value] }))}
        value={tab}
        onChange={(to) => navigate("admin", { tab: to })}
      />
      <Section />
    </div>
  );
}
