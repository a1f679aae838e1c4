import { printable } from "../errors.js";

/** Like `printable`, but line ends stay. */
export const printableLines = (text: string): string => text.split("\n").map(printable).join("\n");

/** JSON that a terminal only shows: `printable` spells its escapes as JSON does. */
export const json = (value: unknown): string => `${printableLines(JSON.stringify(value, null, 2))}\n`;

/** 1234567 as 1,234,567. `toLocaleString` would load the locale data, which takes longer than a small job. */
export const grouped = (count: number): string => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");

export const counted = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

export function byteSize(bytes: number): string {
  const units = ["B", "kB", "MB", "GB", "TB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  const amount = bytes / 1000 ** power;
  return `${amount.toFixed(power > 0 && amount < 100 ? 1 : 0)} ${units[power]}`;
}

/** The text that follows a command's flags in its help. */
export const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
