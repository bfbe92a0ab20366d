import type { Role } from "../kit";
import { api, body, type Schema, session } from "./client";

export const ROLES: readonly Role[] = ["viewer", "dispatcher", "admin"];
export const LEAST_PASSWORD_LENGTH = 10;

/** Only decides what to offer; the service decides what is allowed. */
export const can = (role: Role) => !!session.value && ROLES.indexOf(session.value.role) >= ROLES.indexOf(role);

export async function signIn(credentials: Schema<"Credentials">): Promise<void> {
  session.value = await body(api.POST("/api/v1/session", { body: credentials }));
}

export async function signOut(): Promise<void> {
  await body(api.DELETE("/api/v1/session"));
  session.value = undefined;
}
