import { messages } from "../kit";

/** The service words its refusals in English. In another language, these say what kind of refusal follows. */
export const refusals = messages<{ kinds: Partial<Record<string, string>> }>(
  { kinds: {} },
  {
    kinds: {
      bad_input: "输入有误",
      bad_request: "无法读取请求",
      not_signed_in: "请重新登录",
      role_too_low: "您的角色无权执行此操作",
      csrf_token_wrong: "会话已更新，请重试",
      not_found: "未找到",
      no_result_yet: "任务尚无结果",
      no_plan_in_force: "尚无已批准的方案",
      name_taken: "名称已被使用",
      last_admin: "必须保留至少一名管理员",
      day_in_use: "该运营日已开始调度，不能更换时刻表",
      not_a_training_day: "该运营日使用实际时间",
      clock_cannot_go_back: "时钟不能倒退",
      plan_has_conflicts: "方案存在冲突",
      plan_stale: "方案已过时",
      plan_already_approved: "方案已获批准",
      plan_is_what_if: "假设推演的方案不能批准",
      job_cancelled: "任务已取消",
      body_too_large: "文件过大",
      no_plan: "未找到可行方案",
      too_many_attempts: "尝试次数过多",
      internal_error: "服务内部出错",
      solver_lost: "求解器意外停止",
      database_unavailable: "数据库暂时无法访问",
      job_timed_out: "任务未能按时完成",
    },
  },
);
