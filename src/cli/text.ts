import { printableLines } from "../base/errors.js";

/** JSON that a terminal only shows: `printable` spells its escapes as JSON does. */
export const json = (value: unknown): string => `${printableLines(JSON.stringify(value, null, 2))}\n`;

/** The text that follows a command's flags in its help. */
export const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
