import { select } from "d3-selection";
import { zoom, zoomIdentity } from "d3-zoom";
import type { ComponentChildren } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { Button, ChartTip, Empty, formatNumber, Legend, Panel, useSize } from "../../kit";
import { placeLabels } from "./labels";
import { t } from "./messages";
import type { Assessment, Case, Line, Spot } from "./types";

interface Props {
  problem: Case;
  spots: Spot[];
  plan?: Assessment;
  line?: Line;
  switcher?: ComponentChildren;
}

const MARGIN = { x: 44, y: 30 };
/** How far from the mean, as a share of it, a load counts as heavy or light. */
const UNEVEN = 0.25;

export function NetworkMap({ switcher, ...drawn }: Props) {
  return (
    <Panel title={drawn.plan ? t.map : t.network} actions={switcher}>
      {drawn.spots.length ? <Drawing {...drawn} /> : <Empty title={t.noMap} />}
    </Panel>
  );
}

/** From the spots' own units to pixels. A diagram may be stretched a little to fill the panel. */
function fit(spots: Spot[], width: number, height: number) {
  const extent = (values: number[]) => {
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return { middle: (least + most) / 2, span: most - least || 1e-9 };
  };
  const [east, north] = [extent(spots.map(({ x }) => x)), extent(spots.map(({ y }) => y))];
  const [across, down] = [(width - 2 * MARGIN.x) / east.span, (height - 2 * MARGIN.y) / north.span];
  return ({ x, y }: Spot): [number, number] => [
    width / 2 + (x - east.middle) * Math.min(across, 2 * down),
    height / 2 - (y - north.middle) * Math.min(down, 2 * across),
  ];
}

function Drawing({ problem, spots, plan, line }: Props) {
  const box = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(box);
  const [view, setView] = useState(zoomIdentity);
  const [tip, setTip] = useState<{ x: number; y: number; title: string; text: string }>();
  const zooming = useMemo(() => zoom<HTMLDivElement, unknown>().scaleExtent([1, 12]), []);
  const surface = () => select(box.current as HTMLDivElement);
  useEffect(() => {
    const whole: [[number, number], [number, number]] = [
      [0, 0],
      [width, height],
    ];
    surface().call(zooming.translateExtent(whole).on("zoom", (event) => setView(event.transform)));
  }, [width, height]);

  const { marks, at, labels } = useMemo(() => {
    const pixel = fit(spots, width, height);
    const at = new Map(spots.map((spot) => [spot.station, view.apply(pixel(spot))]));
    const loads = plan?.stations ?? spots.map(({ station }) => ({ station, trains: 0, load: 1 }));
    const mean = loads.reduce((sum, { load }) => sum + load, 0) / loads.length || 1;
    const usual = Math.min(plan ? 9 : 5, (0.085 * view.k * Math.sqrt((width * height) / spots.length)) | 0 || 3);
    const marks = loads.map(({ station, trains, load }) => {
      const [x, y] = at.get(station) ?? [0, 0];
      const level = load > mean * (1 + UNEVEN) ? "heavy" : load < mean * (1 - UNEVEN) ? "light" : "even";
      const text = plan ? `${station} ${formatNumber(load, 2)}${{ heavy: "▲", light: "▼", even: "" }[level]}` : station;
      return { station, trains, x, y, level, text, radius: Math.max(2.5, usual * Math.sqrt(Math.min(4, load / mean))) };
    });
    const tracks = problem.sections.map(
      ({ from, to }) => [...(at.get(from) ?? [0, 0]), ...(at.get(to) ?? [0, 0])] as [number, number, number, number],
    );
    return { marks, at, labels: placeLabels(marks, tracks, width, height) };
  }, [problem.sections, spots, plan, view, width, height]);

  const through = (names: string[]) => names.map((name) => at.get(name)).join(" ");
  const stations = new Map(problem.stations.map((station) => [station.id, station]));
  const sections = plan?.sections ?? problem.sections.map((section) => ({ ...section, trains: 1, passengers: 0 }));
  const busiest = Math.max(1, ...sections.map(({ trains }) => trains));
  const telling = (title: string, text: string) =>
    plan && {
      onPointerMove: (event: PointerEvent) => setTip({ x: event.clientX, y: event.clientY, title, text }),
      onPointerLeave: () => setTip(undefined),
    };
  return (
    <div class="lineplan-map">
      <div ref={box} class="lineplan-drawing">
        <svg role="img" aria-label={t.mapLabel}>
          {sections.map(({ from, to, trains, passengers }, index) => (
            <polyline
              key={index}
              points={through([from, to])}
              stroke="var(--faint)"
              stroke-width={plan ? 1.5 + (5 * trains) / busiest : 2}
              stroke-dasharray={trains ? undefined : "3 3"}
              {...telling(`${from}–${to}`, t.sectionTip(trains, formatNumber(passengers)))}
            />
          ))}
          {line && <polyline class="lineplan-chosen" points={through(line.route)} />}
          {marks.map(({ station, trains, x, y, radius, level, text }) => {
            const { tracks = 0, turns } = stations.get(station) ?? {};
            return (
              <circle
                key={station}
                {...{ cx: x, cy: y, r: radius }}
                data-level={level}
                data-aside={line && !line.stops.includes(station) ? "" : undefined}
                {...telling(text, [t.stationTip(trains, tracks), turns && t.turns].filter(Boolean).join(" · "))}
              />
            );
          })}
          {marks.map(
            ({ station, text }, index) =>
              labels[index] && (
                <text key={station} class="lineplan-label" {...labels[index]}>
                  {text}
                </text>
              ),
          )}
        </svg>
      </div>
      <div class="row">
        {plan && (
          <Legend
            items={[
              { label: t.heavy, colour: "var(--series-2)", shape: "dot" },
              { label: t.even, colour: "var(--series-1)", shape: "dot" },
              { label: t.light, colour: "var(--series-6)", shape: "dot" },
            ]}
          />
        )}
        <span class="grow" />
        <Button
          small
          kind="quiet"
          icon="zoomOut"
          label={t.zoomOut}
          onClick={() => zooming.scaleBy(surface(), 1 / 1.5)}
        />
        <Button small kind="quiet" icon="zoomIn" label={t.zoomIn} onClick={() => zooming.scaleBy(surface(), 1.5)} />
      </div>
      {tip && (
        <ChartTip x={tip.x} y={tip.y}>
          <strong>{tip.title}</strong>
          <div>{tip.text}</div>
        </ChartTip>
      )}
    </div>
  );
}
