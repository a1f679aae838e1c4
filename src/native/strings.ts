/** A list of strings as it crosses Node-API: their UTF-8, and where each ends. */
export interface PackedStrings {
  readonly bytes: Buffer;
  readonly ends: Float64Array;
}

export function packStrings(texts: readonly string[]): PackedStrings {
  const ends = new Float64Array(texts.length);
  const bytes = Buffer.allocUnsafe(texts.reduce((size, text) => size + Buffer.byteLength(text), 0));
  let end = 0;
  for (let index = 0; index < texts.length; index++) ends[index] = end += bytes.write(texts[index], end);
  return { bytes, ends };
}

export function unpackStrings({ bytes, ends }: PackedStrings): string[] {
  const texts = new Array<string>(ends.length);
  for (let index = 0, start = 0; index < ends.length; start = ends[index++]) {
    texts[index] = bytes.toString("utf8", start, ends[index]);
  }
  return texts;
}
