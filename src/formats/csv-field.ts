/** `text` as one field, quoted if a reader could take it for anything else. SpellCsv is the inner loop's version. */
export function csvField(text: string, separator = ",", quote = '"'): string {
  const isPlain = text !== "" && !text.includes(separator) && !text.includes(quote) && !/[\r\n]|^\ufeff/.test(text);
  return isPlain ? text : quote + text.split(quote).join(quote + quote) + quote;
}
