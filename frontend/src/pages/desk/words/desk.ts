import { messages } from "../../../kit";
import { en } from "./en";
import { zh } from "./zh";

export const t = messages(en, zh);
