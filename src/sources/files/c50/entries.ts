// The syntax that .names and .costs files share.

/** `head: tail.` or `head.`, where both are lists. Their words keep their backslashes. */
export interface Entry {
  readonly line: number;
  readonly head: string[];
  tail?: string[];
  /** Set for `name := formula.` */
  isDerived?: boolean;
}

/** A comment, a line end, a delimiter, or a word. A period is a delimiter only before a space or the line's end. */
const TOKEN = /\|[^\r\n]*|\r\n?|\n|:=|[,:]|\.(?=[ \t\r\n|]|$)|(?:[^\\,:|.\r\n]+|\\[\s\S]?|\.(?![ \t\r\n|]|$))+/g;

/** An entry ends at a period or, as in older files, with a line that does not end in a comma or colon. */
export function parseEntries(text: string): Entry[] {
  const entries: Entry[] = [];
  let open: Entry | undefined;
  let wantsWord = false;
  let line = 1;
  for (const [token] of text.matchAll(TOKEN)) {
    if (/^[\r\n]/.test(token)) {
      line++;
    } else if (token === ".") {
      [open, wantsWord] = [undefined, false];
    } else if (token === "," || token === ":" || token === ":=") {
      wantsWord = true;
      if (open && token !== ",") open.tail ??= [];
      if (open && token === ":=") open.isDerived = true;
    } else if (/^[ \t]*[^ \t|]/.test(token)) {
      if (open === undefined || !(wantsWord || open.isDerived)) {
        open = { line, head: [] };
        entries.push(open);
      }
      (open.tail ?? open.head).push(trimWord(token));
      wantsWord = false;
    }
  }
  return entries;
}

/** Drops the spaces around a word, but not one that is escaped. */
function trimWord(word: string): string {
  let end = word.length;
  while (word[end - 1] === " " || word[end - 1] === "\t") end--;
  let backslashes = 0;
  while (word[end - 1 - backslashes] === "\\") backslashes++;
  return word.slice(0, end + (backslashes % 2)).replace(/^[ \t]+/, "");
}
