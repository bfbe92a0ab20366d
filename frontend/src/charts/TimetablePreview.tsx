import { useMemo, useState } from "preact/hooks";
import { Empty } from "../kit";
import { CorridorPicker, ZoomButtons } from "./controls";
import { t } from "./messages";
import { Corridors } from "./model/corridors";
import type { CaseJson } from "./model/json";
import { Railway } from "./model/railway";
import { asTimetabled } from "./model/schedule";
import { namesWidth } from "./scene";
import { TimeWindow } from "./surface/window";
import { TimeDistance } from "./TimeDistance";

/** The diagram of a bare timetable, with its own controls. It fills its parent. */
export function TimetablePreview({ railwayCase }: { railwayCase: CaseJson }) {
  const { corridors, scene } = useMemo(() => {
    const railway = new Railway(railwayCase);
    const [schedule, window] = [asTimetabled(railway), new TimeWindow(railway.day)];
    window.showDay();
    const scene = { railway, schedule, baseline: schedule, window, disruptions: [], conflicts: [] };
    return { corridors: new Corridors(railway), scene };
  }, [railwayCase]);
  const [key, setKey] = useState("");
  const [selected, onSelect] = useState<string>();
  const corridor = corridors.find(key) ?? corridors.lines[0];
  if (!corridor) return <Empty title={t.noSections} hint={t.noSectionsHint} />;
  return (
    <div class="chart-preview" style={namesWidth(scene.railway)}>
      <div class="toolbar">
        <CorridorPicker
          railway={scene.railway}
          corridors={corridors}
          value={corridor}
          onChange={(to) => setKey(to.key)}
        />
        <ZoomButtons window={scene.window} />
      </div>
      <TimeDistance scene={{ ...scene, selected, onSelect }} corridor={corridor} />
    </div>
  );
}
