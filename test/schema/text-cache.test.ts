import fc from "fast-check";
import { expect, test } from "vitest";
import { TextCache } from "../../src/schema/text-cache.js";

test("a text is found with its own cell or not at all, and found if there was room", () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab東"), minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(fc.uniqueArray(text, { maxLength: 300, size: "max" }), (texts) => {
      const cache = new TextCache(200);
      for (const [cell, added] of texts.entries()) {
        expect(cache.find(added)).toBe(-1);
        cache.add(added, cell);
      }
      expect(texts.map((each) => cache.cells[cache.find(each)])).toEqual(
        texts.map((_, cell) => (cell < 200 ? cell : undefined)),
      );
      expect(cache.find("")).toBe(-1);
    }),
    { seed: 1, numRuns: 40 },
  );
});
