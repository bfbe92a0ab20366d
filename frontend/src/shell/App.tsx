import { useEffect, useErrorBoundary } from "preact/hooks";
import { can, lostSince, restoreSession, session } from "../api";
import { Button, Empty, Failed, Loading, language, navigate, route, Toasts, useLoad } from "../kit";
import { ConnectionLost } from "./ConnectionLost";
import { t } from "./messages";
import { type NamedPage, PAGES } from "./pages";
import { SignIn } from "./SignIn";
import { TopBar } from "./TopBar";

export function App() {
  const { page: name, query } = route.value;
  const token = name === "sign-in" ? query.get("token") : null;
  // A link brings its own session, and asking for an earlier one would only log a refusal.
  const restored = useLoad(async () => (token ? undefined : restoreSession()), []);
  const signedIn = !!session.value && !token;
  const atDoor = name === "" || name === "sign-in";
  const page = signedIn ? PAGES.find((other) => other.name === name) : undefined;
  const title = page?.title[language.value];

  useEffect(() => {
    if (signedIn && atDoor && PAGES[0]) navigate(PAGES[0].name, {}, { replace: true });
  }, [signedIn, atDoor]);
  useEffect(() => {
    document.title = title ? `${title} · Railmend` : "Railmend";
  }, [title]);

  function content() {
    if (restored.error) return <Failed error={restored.error} retry={restored.reload} />;
    if (restored.loading) return <Loading />;
    if (!signedIn) return <SignIn token={token} />;
    if (!page) return atDoor ? null : <Empty title={t.noSuchPage} hint={t.choosePage} />;
    if (!can(page.role ?? "viewer")) return <Empty title={t.notForRole} hint={t.askForRole} />;
    return <PageHost key={page.name} page={page} />;
  }

  return (
    <div class={lostSince.value ? "frame stale" : "frame"}>
      <TopBar />
      {lostSince.value && <ConnectionLost since={lostSince.value} />}
      <main>
        {title && <h1 class="visually-hidden">{title}</h1>}
        {content()}
      </main>
      <Toasts />
    </div>
  );
}

function PageHost({ page }: { page: NamedPage }) {
  const module = useLoad(page.load, []);
  const [crash] = useErrorBoundary((error) => console.error(error));
  // After an upgrade of the service the old bundle's files are gone, and only a reload finds the new ones.
  if (crash || module.error) {
    return (
      <Empty title={t.pageBroke} hint={String(crash ?? module.error)}>
        <Button icon="refresh" onClick={() => location.reload()}>
          {t.reload}
        </Button>
      </Empty>
    );
  }
  return module.value ? <module.value.default /> : <Loading />;
}
