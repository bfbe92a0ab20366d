import { messages, Problem } from "../../../kit";

/** What to do about each refusal that a dispatcher can meet. The service's own detail is shown under it. */
const advice = messages<Record<string, string>>(
  {
    plan_stale: "This plan is out of date. Close this, and review the new one.",
    plan_has_conflicts: "This plan has conflicts. Resolve them, or solve around your edits.",
    plan_already_approved: "Someone else has already approved this plan.",
    clock_cannot_go_back: "The clock cannot go back once there are plans. Reset the day first.",
  },
  {
    plan_stale: "该方案已过时。请关闭此窗口，审核新的方案。",
    plan_has_conflicts: "该方案存在冲突。请先消除冲突，或锁定修改后重新求解。",
    plan_already_approved: "该方案已由他人批准。",
    clock_cannot_go_back: "已有方案后不能回拨时钟。请先重置当日。",
  },
);

/** Throws the error on, in the dispatcher's words where there are any. */
export function worded(error: unknown): never {
  const words = error instanceof Problem && advice[error.id];
  throw words ? new Problem(error.status, error.id, words, [error.message]) : error;
}
