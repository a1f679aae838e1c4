// Messages that mention options. The library and the command each name an option in their own way.

export interface Mention {
  readonly name: string;
  /** The value that the message says to give it. */
  readonly setting?: boolean;
  /** How the library puts it. */
  readonly words: string;
}

export class Phrase {
  constructor(readonly parts: readonly (string | Mention)[]) {}

  spelled(spell: (mention: Mention) => string = ({ words }) => words): string {
    return this.parts.map((part) => (typeof part === "string" ? part : spell(part))).join("");
  }

  toString(): string {
    return this.spelled();
  }
}

export type Wording = string | Phrase;

/** A template that keeps the mentions of the phrases put into it. */
export function phrase(strings: TemplateStringsArray, ...values: readonly (Wording | number)[]): Phrase {
  const partsOf = (value: Wording | number = "") => (value instanceof Phrase ? value.parts : [String(value)]);
  return new Phrase(strings.flatMap((text, index) => [text, ...partsOf(values[index])]));
}

/** "the header option", or "the header option to false". */
export const theOption = (name: string, setting?: boolean): Phrase =>
  new Phrase([{ name, setting, words: `the ${name} option${setting === undefined ? "" : ` to ${setting}`}` }]);

/** "Option header", to start a sentence. */
export const optionNamed = (name: string): Phrase => new Phrase([{ name, words: `Option ${name}` }]);

const PHRASE = Symbol("phrase");

/** Keeps the phrase that an error's or warning's message was spelled from, out of its user's sight. */
export const withPhrase = <Problem extends object>(problem: Problem, value: Phrase): Problem =>
  Object.defineProperty(problem, PHRASE, { value });

export const phraseOf = (problem: { readonly message: string; readonly [PHRASE]?: Phrase }): Phrase =>
  problem[PHRASE] ?? phrase`${problem.message}`;
