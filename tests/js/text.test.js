import assert from "node:assert/strict";
import { test } from "node:test";
import { daysBetween } from "#notebook/text/dates.js";
import { formatNumber, inputText, parseNumber } from "#notebook/text/numbers.js";
import { sayCount } from "#notebook/text/words.js";

for (const [text, options, expected] of [
  [" ", {}, null],
  ["2,5", {}, 2.5],
  ["2.5", {}, 2.5],
  [",5", {}, 0.5],
  ["0.125", {}, 0.125],
  ["15 %", {}, 15],
  ["R$ 1.500,50", {}, 1500.5],
  ["1.500.000", {}, 1_500_000],
  ["1.500", {}, NaN],
  ["1.500", { whole: true }, 1500],
  ["1.500", { lang: "en" }, 1.5],
  ["1,500", { lang: "en" }, NaN],
  ["1,500.5", { lang: "en" }, 1500.5],
  ["-1", {}, NaN],
  ["1e3", {}, NaN],
  ["3o", {}, NaN],
]) {
  test(`"${text}" with ${JSON.stringify(options)} is read as ${expected}`, () => {
    assert.equal(parseNumber(text, options), expected);
  });
}

test("a number that is put in an input is read back unchanged", () => {
  const values = [null, 0, 0.125, 1.234, 1500, 120_000.5];
  assert.deepEqual(
    values.map((value) => parseNumber(inputText(value))),
    values,
  );
});

test("numbers are shown with two or three significant digits, or whole", () => {
  assert.deepEqual([0.126, 26.66, 1234.5].map(formatNumber), ["0,13", "26,7", "1.235"]);
});

test("a plural form that has no words of its own falls back on the usual plural", () => {
  const phrases = [1, 2, 1e6].map((count) => sayCount("packs", count));
  assert.deepEqual(phrases, ["1 embalagem", "2 embalagens", "1000000 embalagens"]);
});

test("days are counted across a leap day", () => {
  assert.equal(daysBetween("2028-02-28", "2028-03-01"), 2);
});
