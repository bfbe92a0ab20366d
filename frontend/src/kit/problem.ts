import { common } from "./messages";

/** A refusal from the service (RFC 9457), or status 0 if it could not be reached. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    readonly id: string,
    detail: string,
    readonly problems: string[] = [],
  ) {
    super(detail);
  }
}

export const unreachable = () => new Problem(0, "unreachable", common.unreachable);

export const describe = (error: unknown) => (error instanceof Error ? error.message : String(error));
