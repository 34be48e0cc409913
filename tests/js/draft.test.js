import assert from "node:assert/strict";
import { test } from "node:test";
import { countsOf, draftOf, groupsOf, newDraft, toggleWay } from "#notebook/counting/draft.js";
import { soybean } from "./soybean.js";

const field = soybean();
const date = "2027-02-18";
/** The counts as the server would get them, with no undefined values. */
const sent = (draft) => JSON.parse(JSON.stringify(countsOf(draft, field.system)));
const draftWith = (parts) => ({ ...newDraft(field, "id", false), ...parts });
const perCloth = (kind, points) => ({ kind, unit: "cloth", points, sizes: [] });

test("a new form has the usual ways, unless the scout chose others last time", () => {
  assert.deepEqual(draftWith().on, ["small", "large", "enemy", "defoliation"]);
  const lastVisit = { date, counts: [{ kind: "insects" }] };
  assert.deepEqual(newDraft(soybean({ lastVisit }), "id", false).on, [
    "insects",
    "enemy",
    "defoliation",
  ]);
});

test("the stage is guessed from the last visit, but not after the crop has ended", (context) => {
  const lastVisit = { date, stage: "V2", counts: [] };
  const stageAfter = (days) => {
    context.mock.method(Date, "now", () => new Date(2027, 1, 18 + days, 12).getTime());
    return newDraft(soybean({ lastVisit }), "id", false).stage;
  };
  assert.deepEqual([9, 10, 90, 91].map(stageAfter), ["V2", "V4", "R5", ""]);
});

test("the total and its parts exclude each other, and leave the enemies alone", () => {
  const [draft, [group]] = [draftWith(), groupsOf(field.system)];
  const toggled = (kind) => {
    toggleWay(
      draft,
      group,
      group.find((way) => way.kind === kind),
    );
    return draft.on.join();
  };
  assert.equal(toggled("insects"), "enemy,defoliation,insects");
  assert.equal(toggled("small"), "enemy,defoliation,small");
  assert.equal(toggled("large"), "enemy,defoliation,small,large");
  assert.equal(toggled("enemy"), "defoliation,small,large");
});

test("a blank pest is 0 at a counted point, and a wholly blank point is left out", () => {
  assert.deepEqual(sent(draftWith()), []);
  const draft = draftWith({ values: { small: [1, null, null, 0], large: [null, null, 2] } });
  assert.deepEqual(sent(draft), [perCloth("small", [1, 0, 0]), perCloth("large", [0, 2, 0])]);
});

test("blank enemies are 0 only if they were counted at some point", () => {
  const draft = draftWith({ on: ["large", "enemy"], values: { large: [1, 2], enemy: [null, 3] } });
  assert.deepEqual(sent(draft), [perCloth("large", [1, 2]), perCloth("enemy", [0, 3])]);
});

test("a share is typed in per cent", () => {
  const share = { kind: "defoliation", unit: null };
  const asPoint = draftWith({ values: { defoliation: [15] } });
  assert.deepEqual(sent(asPoint), [{ ...share, points: [15], sizes: [100] }]);
  const asMean = draftWith({ means: { defoliation: { text: "12,5" } } });
  assert.deepEqual(sent(asMean), [{ ...share, mean: 0.125 }]);
});

const STORED_COUNTS = {
  "whole points": [perCloth("small", [1, 0]), perCloth("large", [2, 5])],
  "a long mean": [{ kind: "large", unit: "cloth", points: [], sizes: [], mean: 1 / 3 }],
  "fractional points": [perCloth("large", [0.5, 2])],
  "points of unequal sizes": [{ ...perCloth("large", [1, 2]), sizes: [1, 2] }],
  "unequal numbers of points": [perCloth("small", [1]), perCloth("large", [2, 5])],
  "another unit": [{ ...perCloth("large", [1]), unit: "metre" }],
  "a kind that was counted twice": [perCloth("large", [1]), perCloth("large", [4])],
  "a kind that the form lacks": [{ kind: "eggs", mean: 3 }],
};
for (const [name, counts] of Object.entries(STORED_COUNTS)) {
  test(`a visit with ${name} is unchanged by opening and saving it`, () => {
    assert.deepEqual(sent(draftOf(field, { id: "id", date, counts })), counts);
  });
}
