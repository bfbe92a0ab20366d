import "./styles/tokens.css";
import "./styles/base.css";
import "./kit/controls.css";
import "./kit/surfaces.css";
import "./kit/overlays.css";
import "./kit/chart.css";
import "./shell/shell.css";
import { render } from "preact";
import { App } from "./shell/App";

// A file dropped beside its target would otherwise replace the screen.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());

render(<App />, document.getElementById("app") as HTMLElement);
