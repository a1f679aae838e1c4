import type { Command } from "commander";

/** Quoted text comes first, so that users' own words are passed over. */
const MENTION = /"[^"]*"|\b[Tt]he (\w+) option\b|\bOption (\w+)\b/g;

/** A library message with each option that it names replaced by the command's flag for it. */
export function inFlagTerms(message: string, command: Command): string {
  return message.replace(MENTION, (text, first?: string, second?: string) => {
    const name = first ?? second;
    return command.options.find((option) => option.attributeName() === name)?.long ?? text;
  });
}
