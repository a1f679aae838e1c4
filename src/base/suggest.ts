import { quote } from "./errors.js";

const LONGEST_COMPARED = 200;

/** ` Did you mean "x"?` for the nearest of `known`, or "" when none is near. */
export function didYouMean(typed: string, known: Iterable<string>): string {
  const wanted = typed.trim().toLowerCase().slice(0, LONGEST_COMPARED);
  let nearest: string | undefined;
  let limit = Math.max(2, Math.floor(wanted.length / 3)) + 1;
  for (const name of known) {
    const candidate = name.trim().toLowerCase().slice(0, LONGEST_COMPARED);
    if (Math.abs(candidate.length - wanted.length) >= limit) continue;
    const distance = editDistance(wanted, candidate);
    if (distance < limit && distance < Math.max(wanted.length, candidate.length)) [nearest, limit] = [name, distance];
  }
  return nearest === undefined ? "" : ` Did you mean ${quote(nearest)}?`;
}

function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 0; i < from.length; i++) {
    const current = [i + 1];
    for (let j = 0; j < to.length; j++) {
      current.push(Math.min(above[j] + (from[i] === to[j] ? 0 : 1), above[j + 1] + 1, current[j] + 1));
    }
    above = current;
  }
  return above[to.length];
}
