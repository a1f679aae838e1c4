import { printableLines } from "../base/errors.js";

/** JSON that a terminal only shows: `printable` spells its escapes as JSON does. */
export const json = (value: unknown): string => `${printableLines(JSON.stringify(value, null, 2))}\n`;

export function byteSize(bytes: number): string {
  const units = ["B", "kB", "MB", "GB", "TB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  const amount = bytes / 1000 ** power;
  return `${amount.toFixed(power > 0 && amount < 100 ? 1 : 0)} ${units[power]}`;
}

/** The text that follows a command's flags in its help. */
export const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
