const RING = "M8 1.75a6.25 6.25 0 1 0 0 12.5 6.25 6.25 0 0 0 0-12.5";
const LENS = "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.5 10.5 14 14";

const PATHS = {
  check: "m3 8.5 3.2 3.2L13 4.5",
  close: "m4 4 8 8m0-8-8 8",
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  down: "m4 6 4 4 4-4",
  up: "m4 10 4-4 4 4",
  left: "m10 4-4 4 4 4",
  right: "m6 4 4 4-4 4",
  info: `${RING}M8 7.5V11M8 5v.1`,
  warning: "M8 2 1.5 13.5h13zM8 6.5v3M8 11.5v.1",
  error: `${RING}M5.8 5.8l4.4 4.4m0-4.4-4.4 4.4`,
  clock: `${RING}M8 4.5V8l2.5 1.5`,
  search: LENS,
  zoomIn: `${LENS}M5 7h4M7 5v4`,
  zoomOut: `${LENS}M5 7h4`,
  fit: "M2.5 6V2.5H6m4 0h3.5V6m0 4v3.5H10m-4 0H2.5V10",
  play: "M4.5 3v10L13 8z",
  pause: "M5.5 3v10m5-10v10",
  stop: "M4 4h8v8H4z",
  download: "M8 2v8M4.5 7 8 10.5 11.5 7M2.5 13.5h11",
  upload: "M8 10.5v-8m-3.5 3L8 2l3.5 3.5m-9 8h11",
  print: "M4.5 5.5V2h7v3.5m-7 6H2v-6h12v6h-2.5m-7-2h7V14h-7z",
  copy: "M5.5 5.5h8v8h-8zm-3 5v-8h8",
  undo: "M5.5 2.5 2.5 5.5l3 3m-3-3H10a3.75 3.75 0 0 1 0 7.5H6",
  redo: "m10.5 2.5 3 3-3 3m3-3H6A3.75 3.75 0 0 0 6 13h4",
  refresh: "M13.5 8a5.5 5.5 0 1 1-2-4.2L13.5 5.5M13.5 2v3.5H10",
  pin: "M5 2h6M6 2v4.5L4 9.5h8l-2-3V2M8 9.5V14",
  edit: "m2.5 13.5.7-3 8-8 2.3 2.3-8 8z",
  trash: "M2.5 4h11M6 4V2h4v2M4 4l.6 10h6.8L12 4",
  user: "M8 2.5a2.75 2.75 0 1 0 0 5.5 2.75 2.75 0 0 0 0-5.5M2.5 14c.5-5 10.5-5 11 0",
  sun: "M8 5.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5M8 1.5v1m0 11v1M1.5 8h1m11 0h1M3.4 3.4l.7.7m7.8 7.8.7.7m0-9.2-.7.7m-7.8 7.8-.7.7",
  moon: "M13.5 9.5A5.75 5.75 0 1 1 6.5 2.5a5 5 0 0 0 7 7",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" width="15" height="15" viewBox="0 0 16 16" aria-hidden="true">
      <path
        d={PATHS[name]}
        fill="none"
        stroke="currentColor"
        stroke-width="1.5"
        stroke-linecap="round"
        stroke-linejoin="round"
      />
    </svg>
  );
}
