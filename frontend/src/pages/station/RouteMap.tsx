import { useRef } from "preact/hooks";
import { shortName } from "../../charts/surface/ink";
import { Button, formatClock, Legend, Panel, useSize } from "../../kit";
import { t } from "./messages";
import { type Run, type Span, seconds } from "./runs";
import type { Front, Move, Schematic } from "./types";

const LEAST_ROW = 12;
/** A track is this many times as long as the step from one circuit to the next. */
const TRACK_STEPS = 3;

type Place = readonly [number, number];

interface Props {
  front: Front;
  runs: readonly Run[];
  selected: Run | undefined;
  moment: number;
  day: Span;
  onMoment: (time: number) => void;
}

const movesOf = ({ stay }: Run) => [stay.inbound, stay.outbound].filter((move) => !!move);

/** The part of a route that is still locked, as places in the order of travel. */
function lockedPart(schematic: Schematic, move: Move, moment: number): Place[] {
  const route = schematic.routes.find(({ id }) => id === move.route);
  const first = move.released.findIndex((time) => time > moment);
  const line = schematic.nodes.find(({ id, kind }) => kind !== "circuit" && id === route?.line);
  if (!route || !line || moment < move.locked || first < 0) return [];
  const side = Math.sign(line.x);
  const circuits = route.circuits.flatMap((name) =>
    schematic.nodes
      .filter(({ id, kind, x }) => kind === "circuit" && id === name && x * side > 0)
      .map(({ x, y }) => [x, y] as const),
  );
  const ends: Place[] = [
    [line.x, line.y],
    [side, schematic.tracks.findIndex(({ id }) => id === route.track)],
  ];
  const [from, to] = (route.event === "arrival" ? ends : ends.toReversed()) as [Place, Place];
  return [...(first ? [] : [from]), ...circuits.slice(first), to];
}

/** Near enough without measuring: Chinese characters are square, and others two thirds as wide. */
const widthOf = (text: string) => [...text].reduce((sum, letter) => sum + (letter > "\u2e7f" ? 11 : 7.3), 6);

function Tag({ text, x, y, look }: { text: string; x: number; y: number; look: string }) {
  const short = shortName(text);
  return (
    <g class="tag" data-look={look}>
      <rect x={x - widthOf(short) / 2} y={y - 6} width={widthOf(short)} height={12} rx={2} />
      <text x={x} y={y} text-anchor="middle">
        {short}
      </text>
    </g>
  );
}

export function RouteMap({ front, runs, selected, moment, day, onMoment }: Props) {
  const box = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(box);
  const { tracks, nodes, links } = front.schematic;
  const stretched = (at: number) => at + Math.sign(at) * (TRACK_STEPS / 2 - 1);
  const [xs, ys] = [
    [-1, 1, ...nodes.map(({ x }) => x)].map(stretched),
    [0, tracks.length - 1, ...nodes.map(({ y }) => y)],
  ];
  const margin = Math.min(
    130,
    20 + 9 * Math.max(2, ...nodes.map(({ id, kind }) => (kind === "circuit" ? 0 : id.length))),
  );
  const [west, east, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const row = Math.min(30, Math.max(LEAST_ROW, (height - 26) / Math.max(1, bottom - top)));
  const drawn = Math.max(height, 26 + row * (bottom - top));
  const x = (at: number) => margin + ((stretched(at) - west) / (east - west)) * (width - 2 * margin);
  const y = (at: number) => drawn / 2 + 2 + (at - (top + bottom) / 2) * row;
  const path = (places: readonly Place[]) =>
    places.map(([a, b], step) => `${step ? "L" : "M"}${x(a)} ${y(b)}`).join("");

  const locks = runs
    .flatMap((run) => movesOf(run).map((move) => ({ run, move, places: lockedPart(front.schematic, move, moment) })))
    .filter(({ places }) => places.length);
  const lockedAt = new Set(locks.flatMap(({ places }) => places.map(String)));
  const closed = front.closures.filter(({ start, end }) => seconds(start) <= moment && moment < seconds(end));
  const changes = runs.flatMap((run) => movesOf(run).flatMap((move) => [move.locked, move.starts, ...move.released]));
  const [before, after] = [changes.filter((time) => time < moment), changes.filter((time) => time > moment)];
  const told = locks.map(({ run, move }) => `${run.id} ${move.route}`).join(", ");

  function occupancy(track: string) {
    const own = runs.filter((run) => run.stay.track === track);
    const standing = own.find(({ planned }) => planned[0] <= moment && moment < planned[1]);
    const coming = own.find(
      ({ stay, planned }) => stay.inbound && stay.inbound.locked <= moment && moment < planned[0],
    );
    const leaving = locks.find(({ run }) => run.stay.track === track)?.run;
    const state = standing
      ? "standing"
      : coming
        ? "locked"
        : closed.some((each) => each.track === track)
          ? "closed"
          : "";
    return { run: standing ?? coming ?? leaving, state, gone: !standing && !coming && !!leaving };
  }

  return (
    <Panel
      title={t.routes}
      actions={
        <>
          <Legend
            items={[
              { label: t.locked, colour: "var(--series-3)", shape: "dashed" },
              { label: t.running, colour: "var(--series-3)", shape: "line" },
              { label: t.standing, colour: "var(--text)" },
            ]}
          />
          <Button
            small
            icon="left"
            label={t.earlier}
            disabled={!before.length}
            onClick={() => onMoment(Math.max(...before))}
          />
          <input
            type="range"
            class="station-slider"
            aria-label={t.moment}
            aria-valuetext={formatClock(moment, true)}
            min={Math.max(0, 10 * Math.floor(day[0] / 10))}
            max={day[1]}
            step={10}
            value={moment}
            onInput={(event) => onMoment(event.currentTarget.valueAsNumber)}
          />
          <Button
            small
            icon="right"
            label={t.laterStep}
            disabled={!after.length}
            onClick={() => onMoment(Math.min(...after))}
          />
          <strong class="station-moment">{formatClock(moment, true)}</strong>
        </>
      }
    >
      <div ref={box} class="station-map" role="img" tabIndex={0} aria-label={told ? t.lockedNow(told) : t.noneLocked}>
        {width > 0 && (
          <svg class="station-svg" style={{ height: `${drawn}px` }} aria-hidden="true">
            <path
              class="rail"
              d={links
                .map(([a, b, c, d]) =>
                  path([
                    [a, b],
                    [c, d],
                  ]),
                )
                .join("")}
            />
            {locks.map(({ run, move, places }) => (
              <path
                key={run.id + move.route}
                class="lock"
                data-ahead={moment < move.starts || undefined}
                d={path(places)}
              />
            ))}
            {tracks.map(({ id, main }, index) => {
              const { run, state, gone } = occupancy(id);
              // A train that has left is named at the end that it left by.
              const route = front.schematic.routes.find(({ id }) => id === run?.stay.outbound?.route);
              const side = Math.sign(nodes.find(({ id, kind }) => kind !== "circuit" && id === route?.line)?.x ?? 0);
              const middle = (x(-1) + x(1)) / 2 + (gone ? side * (x(1) - x(-1)) * 0.22 : 0);
              const name = gone ? (side < 0 ? `← ${run?.id}` : `${run?.id} →`) : run?.id;
              const note = name ?? (state === "closed" ? t.closed : "");
              return (
                <g key={id}>
                  <path
                    class={main ? "rail main" : "rail"}
                    data-use={state}
                    d={path([
                      [-1, index],
                      [1, index],
                    ])}
                  />
                  <Tag text={id} x={x(-1) + 10 + widthOf(id) / 2} y={y(index)} look="name" />
                  {note && (
                    <Tag text={note} x={middle} y={y(index)} look={run && run === selected ? "selected" : "train"} />
                  )}
                </g>
              );
            })}
            {nodes.map(({ id, kind, x: across, y: down }) => {
              if (kind !== "circuit") {
                return (
                  <text
                    key={`line ${id}`}
                    class="line-name"
                    x={x(across) + 6 * Math.sign(across)}
                    y={y(down)}
                    text-anchor={across < 0 ? "end" : "start"}
                  >
                    {id}
                  </text>
                );
              }
              const shut = closed.some(({ circuit }) => circuit === id);
              const use = shut ? "closed" : lockedAt.has(String([across, down])) ? "locked" : undefined;
              return (
                <g key={`${across} ${id}`} class="circuit" data-use={use}>
                  <circle cx={x(across)} cy={y(down)} r={use ? 3.5 : 2} />
                  <text class="haloed" x={x(across)} y={y(down) - 8} text-anchor="middle">
                    {shut ? `✕ ${id}` : id}
                  </text>
                </g>
              );
            })}
          </svg>
        )}
      </div>
    </Panel>
  );
}
