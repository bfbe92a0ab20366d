export { withoutBareFlags } from "./flags";
export * from "./jobs";
export * from "./NotesTable";
export * from "./SolverPage";
