import { useRef, useState } from "preact/hooks";
import { can, session, signOut } from "../api";
import { Button, common, href, language, Menu, route, theme, toastError } from "../kit";
import { t } from "./messages";
import { PasswordDialog } from "./PasswordDialog";
import { PAGES } from "./pages";

const HOUSEKEEPING = 100;

export function TopBar() {
  const dark = theme.value === "dark";
  const other = language.value === "zh" ? "en" : "zh";
  return (
    <header class="top-bar">
      <span class="brand row">
        <img src="icon.svg" alt="" width="20" height="20" />
        Railmend
      </span>
      {session.value ? <Navigation /> : <span class="grow" />}
      <div class="row">
        <Button
          kind="quiet"
          lang={other}
          onClick={() => {
            language.value = other;
          }}
        >
          {t.otherLanguage}
        </Button>
        <Button
          kind="quiet"
          icon={dark ? "sun" : "moon"}
          label={dark ? t.toLight : t.toDark}
          onClick={() => {
            theme.value = dark ? "light" : "dark";
          }}
        />
        <Account />
      </div>
    </header>
  );
}

function Navigation() {
  const { page: current, query } = route.value;
  // A page is found as it was left, after a look at another.
  const views = useRef(new Map<string, string>()).current;
  views.set(current, href(current, Object.fromEntries(query)));
  const pages = PAGES.filter((page) => can(page.role ?? "viewer"));
  const firstApart = pages.find((page) => page.order >= HOUSEKEEPING);
  return (
    <nav aria-label={t.pages}>
      {pages.map((page) => (
        <a
          key={page.name}
          href={views.get(page.name) ?? href(page.name)}
          class={page === firstApart ? "apart" : undefined}
          aria-current={page.name === current ? "page" : undefined}
        >
          {page.title[language.value]}
        </a>
      ))}
    </nav>
  );
}

function Account() {
  const [changing, setChanging] = useState(false);
  const user = session.value;
  if (!user) return null;
  return (
    <>
      <Menu kind="quiet" icon="user" label={user.name}>
        <p class="menu-note">{common.roles[user.role]}</p>
        <Button onClick={() => setChanging(true)}>{t.changePassword}</Button>
        <Button onClick={() => signOut().catch(toastError)}>{t.signOut}</Button>
      </Menu>
      {changing && <PasswordDialog onClose={() => setChanging(false)} />}
    </>
  );
}
