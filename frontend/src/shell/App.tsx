import { Await, route, Toasts, useLoad } from "../kit";
import { PAGES } from "./pages";

export function App() {
  const page = PAGES.find(({ name }) => name === route.value.page) ?? PAGES[0];
  const loaded = useLoad(() => page?.load(), [page]);
  return (
    <div class="frame">
      <header class="top-bar">Railmend</header>
      <main>
        <Await loaded={loaded}>{(module) => module && <module.default />}</Await>
      </main>
      <Toasts />
    </div>
  );
}
