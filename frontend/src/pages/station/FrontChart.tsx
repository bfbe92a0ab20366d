import { scaleLinear, scaleSqrt } from "d3-scale";
import { useRef } from "preact/hooks";
import { formatNumber, useSize } from "../../kit";
import { t } from "./messages";
import { minutes } from "./runs";
import type { Point } from "./types";

const MARGIN = { left: 40, right: 16, top: 26, bottom: 34 };
const ROUND = [0, 10, 25, 50, 100, 200, 400, 800, 1500, 3000, 6000];

interface Props {
  points: readonly Point[];
  index: number;
  onChoose: (index: number) => void;
}

/** First delays are the same in every plan, so the axis shows only what is added to them. */
export function FrontChart({ points, index, onChoose }: Props) {
  const box = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(box);
  const most = Math.max(5, points.at(-1)?.penalty ?? 0);
  // A long front's useful plans are its first few, which an even scale would crowd together.
  const x = (most > 60 ? scaleSqrt() : scaleLinear()).domain([0, most]).range([MARGIN.left + 8, width - MARGIN.right]);
  const penalties = most > 60 ? ROUND.filter((tick) => tick <= most && (!tick || tick >= most / 60)) : x.ticks(4);
  const y = scaleLinear([0, Math.max(1, (points[0]?.knock_on_s ?? 0) / 60)], [height - MARGIN.bottom, MARGIN.top]).nice(
    4,
  );
  const places = points.map((point) => [x(point.penalty), y(point.knock_on_s / 60)] as const);
  const stairs = places.map(([across, down], step) => (step ? `H${across}V${down}` : `M${across} ${down}`)).join("");
  const radius = points.length > 20 ? 2.5 : 4.5;
  const describe = (point: Point, number: number) =>
    `${t.plan(number + 1, points.length)}: ${t.knockOn} ${minutes(point.knock_on_s)} ${t.min}, ${t.trackChanges} ${point.track_changes}, ${point.proved ? t.proved : t.unproved}`;

  function pickNearest(event: MouseEvent) {
    const { left, top } = (event.currentTarget as Element).getBoundingClientRect();
    const distances = places.map(([across, down]) =>
      Math.hypot(event.clientX - left - across, event.clientY - top - down),
    );
    onChoose(distances.indexOf(Math.min(...distances)));
  }

  function onKey(event: KeyboardEvent) {
    const to = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: points.length - 1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    onChoose(to);
  }

  return (
    <div
      ref={box}
      class="station-front"
      role="slider"
      tabIndex={0}
      aria-label={t.frontHelp}
      aria-valuemin={1}
      aria-valuemax={points.length}
      aria-valuenow={index + 1}
      aria-valuetext={points[index] && describe(points[index], index)}
      onClick={pickNearest}
      onKeyDown={onKey}
    >
      {width > 0 && (
        <svg class="station-svg" aria-hidden="true">
          {y.ticks(4).map((tick) => (
            <g key={tick}>
              <line class="grid" x1={MARGIN.left} x2={width - MARGIN.right} y1={y(tick)} y2={y(tick)} />
              <text class="axis" x={MARGIN.left - 5} y={y(tick)} text-anchor="end">
                {formatNumber(tick, tick % 1 ? 1 : 0)}
              </text>
            </g>
          ))}
          {penalties.map((tick) => (
            <text key={tick} class="axis" x={x(tick)} y={height - MARGIN.bottom + 12} text-anchor="middle">
              {formatNumber(tick)}
            </text>
          ))}
          <text class="axis" x={12} y={11}>
            {t.knockOnAxis}
          </text>
          <text class="axis" x={width - MARGIN.right} y={11} text-anchor="end">
            {`● ${t.proved}\u2003○ ${t.unproved}`}
          </text>
          <text class="axis" x={width - MARGIN.right} y={height - 8} text-anchor="end">
            {t.penalty}
          </text>
          <path class="stairs" d={stairs} />
          {places[index] && <circle class="chosen" cx={places[index][0]} cy={places[index][1]} r={radius + 4.5} />}
          {points.map((point, number) => (
            <circle
              key={point.penalty}
              class={point.proved ? "point proved" : "point"}
              cx={places[number]?.[0]}
              cy={places[number]?.[1]}
              r={radius}
            >
              <title>{describe(point, number)}</title>
            </circle>
          ))}
        </svg>
      )}
    </div>
  );
}
