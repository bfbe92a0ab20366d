import { messages } from "./i18n";

/** Words that every page needs. */
export const common = messages(
  {
    cancel: "Cancel",
    close: "Close",
    save: "Save",
    download: "Download",
    loading: "Loading…",
    retry: "Try again",
    more: "Show more",
    failed: "This could not be loaded",
    unreachable: "The service does not answer. Check the network, then try again.",
    dropFiles: "Drop a file here, or choose one",
    viewerOnly: "Your role can look, but not change anything.",
    hours: "h",
    minutes: "min",
    seconds: "s",
  },
  {
    cancel: "取消",
    close: "关闭",
    save: "保存",
    download: "下载",
    loading: "正在加载…",
    retry: "重试",
    more: "显示更多",
    failed: "加载失败",
    unreachable: "服务无响应。请检查网络后重试。",
    dropFiles: "将文件拖到此处，或点击选择",
    viewerOnly: "您的角色只能查看，不能修改。",
    hours: "小时",
    minutes: "分",
    seconds: "秒",
  },
);
