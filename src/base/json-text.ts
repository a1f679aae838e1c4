const PIECE_CHARACTERS = 2 ** 16;

/** An object as JSON in pieces, with a line for each item of its arrays: easy to read, and never one huge string. */
export function* jsonText(object: object): Generator<string, void> {
  let text = "{";
  let separator = "\n";
  for (const [key, value] of Object.entries(object)) {
    if (value === undefined) continue;
    text += `${separator}  ${JSON.stringify(key)}: `;
    separator = ",\n";
    if (!Array.isArray(value) || value.length === 0) {
      text += JSON.stringify(value);
      continue;
    }
    for (const [index, item] of value.entries()) {
      text += `${index === 0 ? "[" : ","}\n    ${JSON.stringify(item)}`;
      if (text.length < PIECE_CHARACTERS) continue;
      yield text;
      text = "";
    }
    text += "\n  ]";
  }
  yield `${text}\n}\n`;
}
