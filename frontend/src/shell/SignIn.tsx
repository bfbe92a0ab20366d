import { useEffect, useState } from "preact/hooks";
import { restoreSession, signIn } from "../api";
import { Button, Loading, navigate, Problem, ProblemNotice, TextField, useAction } from "../kit";
import { t } from "./messages";

/** Stands in for the page that the address names, so that a shared link leads on to its view. */
export function SignIn({ token }: { token: string | null }) {
  const [name, setName] = useState("");
  const [password, setPassword] = useState("");
  const byPassword = useAction(() => signIn({ name: name.trim(), password }));
  const byLink = useAction(async (link: string) => {
    try {
      await signIn({ token: link });
    } catch (error) {
      // Whoever opens a spent link again may still be signed in by it.
      await restoreSession();
      throw error;
    } finally {
      // The token leaves the address and the history whether or not it works.
      navigate("sign-in", {}, { replace: true });
    }
  });
  useEffect(() => {
    if (token) void byLink.run(token);
  }, [token]);

  if (token) return <Loading />;
  return (
    <div class="page sign-in">
      <form
        class="panel"
        onSubmit={(event) => {
          event.preventDefault();
          void byPassword.run();
        }}
      >
        <div>
          <h1>{t.signIn}</h1>
          <p class="muted">{t.tagline}</p>
        </div>
        <TextField label={t.name} value={name} onChange={setName} autocomplete="username" required autofocus />
        <TextField
          label={t.password}
          type="password"
          value={password}
          onChange={setPassword}
          autocomplete="current-password"
          required
        />
        <ProblemNotice error={inWords(byPassword.error, t.wrongPassword) ?? inWords(byLink.error, t.badLink)} />
        <Button type="submit" kind="primary" busy={byPassword.busy}>
          {t.signIn}
        </Button>
        <p class="muted small">{t.noAccount}</p>
      </form>
    </div>
  );
}

function inWords(error: unknown, refused: string): unknown {
  const status = error instanceof Problem && error.status;
  return status === 401 ? refused : status === 429 ? t.tooManyTries : error;
}
