import assert from "node:assert/strict";
import { test } from "node:test";
import { checkLevels, cropAge, levelsAt, verdictOf } from "#notebook/counting/levels.js";
import { level, soybean } from "./soybean.js";

const date = "2027-02-18";

for (const [points, verdict] of [
  [[0, 0], "keep-counting"],
  [[99, 99], "keep-counting"],
  [[4, 4, 4], "below"],
  [[4, 4, 5], "keep-counting"],
  [[20, 20, 9], "keep-counting"],
  [[20, 20, 10], "above"],
  [[10, 10, 10, 10], "near"],
  [Array(8).fill(6), "below"],
  [Array(8).fill(10), "near"],
]) {
  test(`the points ${points} give ${verdict}`, () => {
    assert.equal(verdictOf(level().rule, points), verdict);
  });
}

test("the crop's age comes from its stage or from a recent sowing date", () => {
  const field = soybean({ sown: "2027-02-03" });
  assert.equal(cropAge(field, { date, stage: "r5.3" }), 70);
  assert.equal(cropAge(field, { date, stage: "R5" }, false), 15);
  assert.equal(cropAge(field, { date }), 15);
  assert.equal(cropAge(soybean({ sown: "2026-02-03" }), { date }), null);
  assert.equal(cropAge(soybean(), { date }), null);
});

test("a level holds from its start until just before its end", () => {
  const [early, late] = [level({ ages: [null, 20] }), level({ ages: [20, null] })];
  const always = level({ label: "pods" });
  const at = (stage) => levelsAt(soybean({ levels: [early, late, always] }), { date, stage });
  assert.deepEqual(["V2", "V4", ""].map(at), [[early, always], [late, always], [always]]);
});

test("a level is compared with the sum of its parts, or with their total", () => {
  const checked = (...counts) =>
    checkLevels(soybean(), { date, counts }).map(({ verdict, mean }) => [verdict, mean]);
  const [small, large] = ["small", "large"].map((kind) => ({ kind, points: [9, 9, 9] }));
  assert.deepEqual(checked(small, large), [["above", 18]]);
  assert.deepEqual(checked({ kind: "insects", points: [1, 2, 3] }), [["below", 2]]);
  assert.deepEqual(checked(large), []);
  assert.deepEqual(checked({ kind: "insects", mean: 30 }), []);
  assert.deepEqual(checked({ kind: "insects", points: [1, 2, 3], sizes: [2, 2, 2] }), []);
});

test("an exceeded action level comes first, and then what needs more points", () => {
  const rules = {
    below: { below: [9, 9], above: [] },
    above: { below: [null, null], above: [1, 1] },
    "keep-counting": { below: [null, null], above: [] },
  };
  const levels = Object.entries(rules).flatMap(([label, rule]) =>
    ["trigger", "action"].map((role) => level({ label, role, rule })),
  );
  const checks = checkLevels(soybean({ levels }), {
    date,
    counts: [{ kind: "insects", points: [5] }],
  });
  assert.equal(
    checks.map(({ verdict, level }) => `${verdict} ${level.role}`).join(", "),
    "above action, keep-counting action, keep-counting trigger, above trigger, " +
      "below action, below trigger",
  );
});
