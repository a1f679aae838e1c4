import { packStrings } from "../native/strings.js";
import { writerBinding } from "../native/writer.js";

export const inQuotes = (text: string, quote = '"'): string => quote + text.split(quote).join(quote + quote) + quote;

/** Each text as a field, quoted where the csv format would quote it. */
export function csvFields(texts: readonly string[], separator = ",", quote = '"'): string[] {
  const fields = [...texts];
  const quoted = writerBinding().needQuotes(packStrings(texts), separator.charCodeAt(0), quote.charCodeAt(0));
  for (const index of quoted) fields[index] = inQuotes(texts[index], quote);
  return fields;
}
