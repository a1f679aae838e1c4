// Users' text enters a page only through `text`.
import { printable } from "../../base/errors.js";

/** Escaped, and set apart so that its direction of writing cannot reorder what is around it. */
export const text = (value: unknown): string => `<bdi>${escaped(value)}</bdi>`;

export const escaped = (value: unknown): string =>
  printable(String(value)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** A cell's markup, with the attributes of its `td` if it has any. */
export type Cell = string | { readonly attributes: string; readonly content: string };

function cellHtml(cell: Cell, index: number): string {
  if (typeof cell !== "string") return `<td ${cell.attributes}>${cell.content}</td>`;
  return index === 0 ? `<th scope="row">${cell}</th>` : `<td>${cell}</td>`;
}

/** From cells that are already markup. */
export function table(head: readonly string[], rows: readonly (readonly Cell[])[], className = "scroll"): string {
  const headHtml = head.map((cell) => `<th scope="col">${cell}</th>`).join("");
  const body = rows.map((row) => `<tr>${row.map(cellHtml).join("")}</tr>`).join("\n");
  return `<div class="${className}"><table><thead><tr>${headHtml}</tr></thead><tbody>\n${body}</tbody></table></div>`;
}
