import { can } from "../../api";
import { NumberField, Panel, Select } from "../../kit";
import { t } from "./messages";
import { AIMS, type Case, type Settings, type Weights } from "./types";

export interface Editing {
  problem: Case;
  setProblem: (changed: Case) => void;
}

const RANGES: Record<keyof Settings, [min: number, max: number, step?: number]> = {
  fleet: [0, 10_000, 1],
  seats: [1, 100_000, 1],
  min_load_factor: [0, 1],
  max_load_factor: [0.01, 1],
  stop_s: [0, 86_400, 1],
  change_s: [0, 86_400, 1],
  fare_per_km: [0, 1e9],
  cost_per_train_km: [0, 1e9],
  cost_per_stop: [0, 1e9],
  cost_per_line: [0, 1e9],
  routes_per_pair: [1, 10, 1],
  max_detour: [1, 10],
};
const MOST_WEIGHT = 1e6;

const weighing =
  ({ problem, setProblem }: Editing) =>
  (changes: Partial<Weights>) =>
    setProblem({ ...problem, weights: { ...problem.weights, ...changes } });

export function WeightsPanel(editing: Editing) {
  const { weights } = editing.problem;
  const weigh = weighing(editing);
  const disabled = !can("dispatcher");
  return (
    <Panel title={t.weights} class="lineplan-weights">
      {AIMS.map((aim) => (
        <div key={aim} class="row">
          <NumberField
            inline
            label={t.aims[aim]}
            {...{ disabled, min: 0, max: MOST_WEIGHT, value: weights[aim] }}
            onChange={(value) => weigh({ [aim]: value })}
          />
          <input
            type="range"
            class="grow"
            aria-label={t.aims[aim]}
            {...{ disabled, min: 0, max: 3, step: 0.05, value: weights[aim] }}
            onInput={(event) => weigh({ [aim]: event.currentTarget.valueAsNumber })}
          />
        </div>
      ))}
    </Panel>
  );
}

export function SettingsFields(editing: Editing) {
  const { problem, setProblem } = editing;
  const { settings, weights } = problem;
  const weigh = weighing(editing);
  return (
    <div class="lineplan-settings">
      {(Object.keys(RANGES) as (keyof Settings)[]).map((name) => {
        const [min, max, step] = RANGES[name];
        const change = (value: number) => setProblem({ ...problem, settings: { ...settings, [name]: value } });
        return (
          <NumberField
            key={name}
            label={t.settings[name]}
            {...{ min, max, step }}
            value={settings[name]}
            onChange={change}
          />
        );
      })}
      <NumberField
        label={t.unservedWeight}
        {...{ min: 0, max: MOST_WEIGHT, value: weights.unserved }}
        onChange={(unserved) => weigh({ unserved })}
      />
      <Select
        label={t.balanceFigure}
        hint={weights.balance_figure === "paper" ? t.paperWarning : undefined}
        value={weights.balance_figure}
        options={(["spread", "paper"] as const).map((value) => ({ value, label: t.balanceFigures[value] }))}
        onChange={(value) => weigh({ balance_figure: value })}
      />
    </div>
  );
}
