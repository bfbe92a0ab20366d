import { scaleLinear } from "d3-scale";
import { useRef, useState } from "preact/hooks";
import { ChartTip, choiceParam, formatPercent, Legend, Panel, Segmented, setParams, useSize } from "../../kit";
import { t } from "./messages";
import type { Curves, Named } from "./types";

const COLOURS = { current: "var(--muted)", proposed: "var(--series-1)" };

export function Failures({ plans }: { plans: Named[] }) {
  const order = choiceParam("order", ["random", "load"]);
  const switcher = (
    <Segmented
      label={t.order}
      value={order}
      options={[
        { value: "random", label: t.atRandom },
        { value: "load", label: t.byLoad },
      ]}
      onChange={(value) => setParams({ order: value })}
    />
  );
  const legend = plans.map(({ key }) => ({
    label: t[key],
    colour: COLOURS[key],
    shape: key === "current" ? ("dashed" as const) : ("line" as const),
  }));
  return (
    <Panel
      title={t.failures}
      actions={
        <>
          <Legend items={legend} />
          {switcher}
        </>
      }
    >
      <div class="lineplan-curves">
        <CurveChart figure="reachability" plans={plans} byLoad={order === "load"} />
        <CurveChart figure="service_loss" plans={plans} byLoad={order === "load"} />
      </div>
    </Panel>
  );
}

function CurveChart({ figure, plans, byLoad }: { figure: keyof Curves; plans: Named[]; byLoad: boolean }) {
  const box = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(box);
  const [pointer, setPointer] = useState<{ x: number; y: number; failed: number }>();
  const curves = plans.map(({ key, plan }) => ({
    key,
    plan,
    values: (byLoad ? plan.failures_by_load : plan.failures_at_random)[figure],
  }));
  const last = (curves[0]?.values.length ?? 2) - 1;
  const x = scaleLinear([0, last], [40, width - 12]);
  const y = scaleLinear([0, 1], [height - 36, 28]);
  const point = (event: PointerEvent) => {
    const failed = Math.round(x.invert(event.clientX - (box.current?.getBoundingClientRect().left ?? 0)));
    setPointer({ x: event.clientX, y: event.clientY, failed: Math.max(0, Math.min(last, failed)) });
  };
  const afterOne = curves.map(({ key, values }) => `${t[key]} ${formatPercent(values[1] ?? 0)}`).join(", ");
  return (
    <div ref={box} class="lineplan-drawing" onPointerMove={point} onPointerLeave={() => setPointer(undefined)}>
      <svg role="img" aria-label={`${t[figure]}, ${t.failedCount(1)}: ${afterOne}`}>
        <text x={8} y={16} class="lineplan-caption">
          {t[figure]}
        </text>
        {[0, 0.25, 0.5, 0.75, 1].map((share) => (
          <g key={share}>
            <line x1={x(0)} x2={x(last)} y1={y(share)} y2={y(share)} stroke="var(--grid)" />
            <text x={x(0) - 5} y={y(share) + 4} text-anchor="end">
              {formatPercent(share)}
            </text>
          </g>
        ))}
        {x
          .ticks(5)
          .filter(Number.isInteger)
          .map((failed) => (
            <text key={failed} x={x(failed)} y={y(0) + 15} text-anchor="middle">
              {failed}
            </text>
          ))}
        <text x={x(last / 2)} y={height - 6} text-anchor="middle">
          {t.failed}
        </text>
        {pointer && <line x1={x(pointer.failed)} x2={x(pointer.failed)} y1={y(0)} y2={y(1)} stroke="var(--faint)" />}
        {curves.map(({ key, values }) => (
          <polyline
            key={key}
            points={values.map((share, failed) => `${x(failed)},${y(share)}`).join(" ")}
            fill="none"
            stroke={COLOURS[key]}
            stroke-width={key === "current" ? 1.5 : 2}
            stroke-dasharray={key === "current" ? "5 3" : undefined}
          />
        ))}
      </svg>
      {pointer && (
        <ChartTip x={pointer.x} y={pointer.y}>
          <strong>{t.failedCount(pointer.failed)}</strong>
          {curves.map(({ key, values, plan }) => (
            <div key={key}>
              {`${t[key]} ${formatPercent(values[pointer.failed] ?? 0, 1)} `}
              {byLoad && <span class="muted">{plan.stations[pointer.failed - 1]?.station}</span>}
            </div>
          ))}
        </ChartTip>
      )}
    </div>
  );
}
