export * from "./Actor";
export * from "./access";
export * from "./client";
export * from "./paged";
export * from "./stream";
