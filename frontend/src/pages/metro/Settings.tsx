import { can } from "../../api";
import { ClockField, formatClock, NumberField, Panel, parseClock } from "../../kit";
import type { Solving } from "../../solver";
import { t } from "./messages";
import type { MetroCase, MetroResult } from "./types";

export function WeightsPanel({ problem, setProblem }: Solving<MetroCase, MetroResult>) {
  return (
    <Panel class="metro-figures" title={t.weights} actions={<span class="muted small">{t.weightHint}</span>}>
      <div class="metro-weights">
        {(["deviation", "waiting", "energy"] as const).map((name) => (
          <NumberField
            key={name}
            label={t.weight[name]}
            min={0}
            max={1_000_000}
            disabled={!can("dispatcher")}
            value={problem.weights[name]}
            onChange={(value) => setProblem({ ...problem, weights: { ...problem.weights, [name]: value } })}
          />
        ))}
      </div>
    </Panel>
  );
}

type Part = "period" | "disturbances" | "demand" | "control" | "rules";

export function settings(problem: MetroCase, setProblem: (changed: MetroCase) => void) {
  const { period, disturbances, demand, control, rules } = problem;
  const set = <Name extends Part>(part: Name, change: Partial<MetroCase[Name]>) =>
    setProblem({ ...problem, [part]: { ...problem[part], ...change } });
  const whole = (label: string, value: number, min: number, max: number, onChange: (value: number) => void) => (
    <NumberField {...{ label, value, min, max, onChange }} step={1} />
  );
  return (
    <div class="metro-settings">
      <ClockField
        label={t.start}
        value={parseClock(period.start) ?? 0}
        onChange={(time) => set("period", { start: formatClock(time, true) })}
      />
      <NumberField
        label={t.minutes}
        min={1}
        max={240}
        value={period.duration_s / 60}
        onChange={(minutes) => set("period", { duration_s: Math.round(minutes * 60) })}
      />
      <NumberField
        label={t.rate}
        min={0}
        max={1}
        value={disturbances.rate}
        onChange={(rate) => set("disturbances", { rate })}
      />
      <NumberField
        label={t.demandScale}
        min={0}
        max={100}
        value={demand.scale}
        onChange={(scale) => set("demand", { scale })}
      />
      {whole(t.stageLength, control.stage_s, 20, 900, (stage_s) => set("control", { stage_s }))}
      {whole(t.horizon, control.horizon_s, control.stage_s, 3600, (horizon_s) => set("control", { horizon_s }))}
      {whole(t.maxCut, rules.max_dwell_cut_s, 0, 3600, (max_dwell_cut_s) => set("rules", { max_dwell_cut_s }))}
      {whole(t.maxExtension, rules.max_dwell_extension_s, 0, 3600, (value) =>
        set("rules", { max_dwell_extension_s: value }),
      )}
      {whole(t.maxEarly, rules.max_early_s, 0, 3600, (max_early_s) => set("rules", { max_early_s }))}
    </div>
  );
}
