import type { Command } from "commander";

/** Quoted text comes first, so that users' own words are passed over. */
const MENTION =
  /(?<=^|\s)".*?"(?=[\s.,:;?]|$)|\b(?:[Tt]he (\w+) option\b|Option (params\.|\w+\b))(?: to (true|false)\b)?/g;

/** Options that a command may have under another name. */
const RENAMED = new Map([
  ["columns", "--column NAME=TYPE"],
  ["params.", "--param "],
  ["learner", "--plugin"],
]);

/** A library message with each option that it names replaced by the command's flag for it. */
export function inFlagTerms(message: string, command: Command): string {
  return message.replace(MENTION, (text, first?: string, second?: string, setting?: string) => {
    const name = first ?? second;
    if (name === undefined) return text;
    const wantsNegation = setting === undefined ? command.getOptionValue(name) === false : setting === "false";
    const flag = command.options.find((option) => option.attributeName() === name && option.negate === wantsNegation);
    return flag?.long ?? RENAMED.get(name) ?? text;
  });
}
