import { signal } from "@preact/signals";
import createClient from "openapi-fetch";
import { Problem, unreachable } from "../kit";
import { refusals } from "./refusals";
import type { components, paths } from "./schema";

export type Schema<Name extends keyof components["schemas"]> = components["schemas"][Name];

/** Who is signed in. */
export const session = signal<Schema<"SignedIn"> | undefined>(undefined);

export const api = createClient<paths>();

api.use({
  onRequest({ request }) {
    const token = session.peek()?.csrf_token;
    if (token && request.method !== "GET") request.headers.set("X-CSRF-Token", token);
  },
  onError: ({ request }) => (request.signal.aborted ? undefined : unreachable()),
});

/** The answer's body, or else a thrown Problem. */
export async function body<T>(call: Promise<{ data?: T; error?: unknown; response: Response }>): Promise<T> {
  const { data, error, response } = await call;
  if (!response.ok) throw refusal(response, error);
  return data as T;
}

export function refusal(response: Response, answer: unknown): Problem {
  const problem = answer as Schema<"Problem"> | undefined;
  if (!problem?.id) {
    // Not the service's own answer, but that of a proxy in front of it.
    return response.status >= 502 ? unreachable() : new Problem(response.status, "http", `HTTP ${response.status}`);
  }
  if (problem.id === "not_signed_in") session.value = undefined;
  // Someone signed in anew in another tab, which replaced the cookie. With its token, trying again works.
  if (problem.id === "csrf_token_wrong") void restoreSession().catch(() => undefined);
  return problemFrom(problem);
}

export function problemFrom({ status, id, title, detail, problems }: Schema<"Problem">): Problem {
  const [kind, text] = [refusals.kinds[id], detail || title];
  return new Problem(
    status,
    id,
    kind ? `${kind}：${text}` : text,
    problems?.filter((place) => !text.includes(place)),
  );
}

export async function restoreSession(): Promise<void> {
  try {
    session.value = await body(api.GET("/api/v1/session"));
  } catch (error) {
    if (!(error instanceof Problem && error.status === 401)) throw error;
  }
}

/** The options of a call that uploads files, with the form's other fields where they are filled in. */
export function form(files: File[], fields: Record<string, string | string[]> = {}) {
  const data = new FormData();
  for (const file of files) data.append("file", file);
  for (const [name, values] of Object.entries(fields)) {
    for (const value of [values].flat().filter(Boolean)) data.append(name, value);
  }
  // The generated types describe a file as a string.
  return { body: data as unknown as { file: string[] } };
}
