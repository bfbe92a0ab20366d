import { Empty, formatDuration, formatNumber, formatPercent } from "../../kit";
import { t } from "./messages";
import type { Line, LineFigures } from "./types";

interface Props {
  lines: LineFigures[];
  line?: Line;
  onChoose: (id: string) => void;
}

/** With more letters than this in a route's names, they are set upright. */
const MOST_LETTERS_ACROSS = 48;

/** One chart for each route, since a network has no single order of stations. The busiest come first. */
export function Patterns({ lines, line: chosen, onChoose }: Props) {
  if (!lines.length) return <Empty title={t.noLines} hint={t.noLinesHint} />;
  const byRoute = new Map<string, LineFigures[]>();
  for (const line of lines) {
    const key = [line.route, line.route.toReversed()].map((way) => JSON.stringify(way)).sort()[0] ?? "";
    byRoute.set(key, [...(byRoute.get(key) ?? []), line]);
  }
  const trains = (alike: Line[]) => alike.reduce((sum, line) => sum + line.trains, 0);
  const routes = [...byRoute].sort(([, a], [, b]) => trains(b) - trains(a));
  return (
    <div class="lineplan-patterns">
      {routes.map(([key, alike]) => {
        const route = alike[0]?.route ?? [];
        const upright = route.join("   ").length > MOST_LETTERS_ACROSS;
        return (
          <div key={key}>
            <table aria-label={`${route[0]}–${route.at(-1)}`} data-upright={upright ? "" : undefined}>
              <thead>
                <tr>
                  <th scope="col">{t.line}</th>
                  <th scope="col">{t.trains}</th>
                  {route.map((station) => (
                    <th key={station} scope="col" class="lineplan-station" title={station}>
                      <span>{station}</span>
                    </th>
                  ))}
                  <th scope="col">{t.filled}</th>
                </tr>
              </thead>
              <tbody>
                {alike.map((line) => (
                  <tr
                    key={line.id}
                    aria-current={line === chosen || undefined}
                    title={`${formatNumber(line.length_km)} km · ${formatDuration(line.journey_s)}`}
                    onClick={() => onChoose(line.id)}
                  >
                    <th scope="row">
                      <button type="button" aria-pressed={line === chosen}>
                        {line.id}
                      </button>
                    </th>
                    <td>{line.trains}</td>
                    {route.map((station) => (
                      <td
                        key={station}
                        class="lineplan-call"
                        data-stops={line.stops.includes(station) ? "" : undefined}
                      >
                        <span class="visually-hidden">{line.stops.includes(station) ? t.stops : t.passes}</span>
                      </td>
                    ))}
                    <td>{formatPercent(line.load_factor)}</td>
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
        );
      })}
    </div>
  );
}
