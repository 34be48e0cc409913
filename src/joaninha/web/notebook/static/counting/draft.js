// A visit while it is being counted, and its conversion to and from the counts that are stored.
/** @import { Count, CropSystem, Draft, Field, Visit, Way } from "../types.js" */
import { daysBetween, today } from "../text/dates.js";
import { inputText, parseNumber } from "../text/numbers.js";
import { isPestTotal, kindOf, meanOf } from "./counts.js";
import { cropAge, oldestAge } from "./levels.js";

export const MOST_POINTS = 100;

/** Scouts often skip natural enemies, so a blank does not mean that there were none.
 * @param {Way} way */
const isOptional = (way) => kindOf(way).measure === "enemies";

/** Ways with the same unit are counted at the same points, and form a group. A share stands alone.
 * @param {CropSystem} system */
export function groupsOf(system) {
  /** @type {Map<string | null, Way[]>} */
  const groups = new Map();
  for (const way of system.ways) {
    const key = kindOf(way).is_share ? way.kind : way.unit;
    groups.set(key, [...(groups.get(key) ?? []), way]);
  }
  return [...groups.values()];
}

/** The form offers what was counted at the last visit, along with the system's usual ways.
 * @param {Field} field @param {string} id @param {boolean} strip @returns {Draft} */
export function newDraft(field, id, strip) {
  const lastKinds = (field.last_visit?.counts ?? []).map((count) => count.kind);
  const on = groupsOf(field.system).flatMap((ways) => {
    // A scout who chose an unusual way, such as the total, is not asked for the usual ones too.
    const choseOwn = ways.some((way) => lastKinds.includes(way.kind) && !way.asked);
    return ways
      .filter(
        (way) => lastKinds.includes(way.kind) || (way.asked && (!choseOwn || isOptional(way))),
      )
      .map((way) => way.kind);
  });
  const date = today();
  const [stage, sizes] = [likelyStage(field, date), { ...field.counting.sizes }];
  return {
    id,
    date,
    stage,
    strip,
    note: "",
    on,
    values: {},
    sizes,
    means: {},
    days: {},
    others: [],
  };
}

/** @param {Field} field @param {string} date */
function likelyStage(field, date) {
  const last = field.last_visit ?? { date };
  const ageThen = cropAge(field, last);
  if (ageThen === null) return "";
  const age = ageThen + daysBetween(last.date, date);
  if (age > oldestAge(field.system)) return "";
  return field.system.stages.findLast(({ day }) => day <= age)?.name ?? "";
}

/** @param {Count} count */
const sizesOf = ({ points = [], sizes }) => (sizes?.length ? sizes : points.map(() => 1));

/** The form's points can show only whole numbers, in points of one size and in the usual unit.
 * @param {Count[]} counts @param {Way[]} ways */
const canShowAsPoints = (counts, ways) =>
  counts.every(
    (count) =>
      count.points?.length === counts[0].points?.length &&
      new Set(sizesOf(count)).size === 1 &&
      count.points?.every(Number.isInteger) &&
      (count.unit ?? null) === ways[0].unit,
  );

/** The draft with which a stored visit is corrected.
 * @param {Field} field @param {Visit & { id: string }} visit */
export function draftOf(field, visit) {
  const { id, date, stage = "", strip = false, note = "" } = visit;
  const draft = { ...newDraft(field, id, strip), date, stage, note, others: visit.counts };
  for (const ways of groupsOf(field.system)) {
    const counts = ways.flatMap(({ kind }) => visit.counts.find((one) => one.kind === kind) ?? []);
    if (!counts.length) continue;
    turnOff(draft, ways);
    draft.others = draft.others.filter((count) => !counts.includes(count));
    for (const count of counts) {
      draft.on.push(count.kind);
      draft.days[count.kind] = count.days;
      if (count.points && canShowAsPoints(counts, ways)) {
        draft.values[count.kind] = [...count.points];
        draft.sizes[count.kind] = sizesOf(count)[0];
      } else {
        const text = inputText(meanOf(count) * (kindOf(count).is_share ? 100 : 1));
        draft.means[count.kind] = { text, unit: count.unit, original: { text, count } };
      }
    }
  }
  return draft;
}

/** @param {Draft} draft @param {Way[]} ways */
function turnOff(draft, ways) {
  draft.on = draft.on.filter((kind) => !ways.some((way) => way.kind === kind));
}

/** Put a way on the form, or take it off. The pest's total and its parts count the same insects,
 * so choosing either one takes the other off.
 * @param {Draft} draft @param {Way[]} group @param {Way} way */
export function toggleWay(draft, group, way) {
  if (draft.on.includes(way.kind)) return turnOff(draft, [way]);
  const overlapping = group.filter((other) => {
    const both = [way, other];
    return both.some(isPestTotal) && both.every((one) => kindOf(one).measure === "individuals");
  });
  turnOff(draft, overlapping);
  draft.on.push(way.kind);
}

/** @param {Draft} draft @param {Way[]} ways */
export const waysOn = (draft, ways) => ways.filter((way) => draft.on.includes(way.kind));

/** @param {Draft} draft @param {Way[]} ways */
export const isByMeans = (draft, ways) => ways.some((way) => draft.means[way.kind]);

/** @param {number | null | undefined} value */
const isEntered = (value) => typeof value === "number";

/** The indices of the points at which anything was entered.
 * @param {Draft} draft @param {Way[]} ways */
export const countedPoints = (draft, ways) =>
  [...Array(MOST_POINTS).keys()].filter((at) =>
    waysOn(draft, ways).some((way) => isEntered(draft.values[way.kind]?.[at])),
  );

/** Whether a blank at a counted point means that none were found.
 * @param {Draft} draft @param {Way} way */
export const blankIsZero = (draft, way) =>
  !isOptional(way) || Boolean(draft.values[way.kind]?.some(isEntered));

/** @param {Draft} draft @param {Way} way @returns {Count | []} */
function countFromMean(draft, way) {
  const { text = "", original, unit = way.unit } = draft.means[way.kind] ?? {};
  // A mean that was not edited keeps the points and the precision of the stored count.
  if (original && text === original.text) return original.count;
  const typed = parseNumber(text, { whole: unit === "ha" });
  if (typed === null) return [];
  const mean = kindOf(way).is_share ? typed / 100 : typed;
  return { kind: way.kind, unit, mean, days: draft.days[way.kind] };
}

/** @param {Draft} draft @param {CropSystem} system @returns {Count[]} */
export function countsOf(draft, system) {
  const counts = groupsOf(system).flatMap((ways) => {
    const on = waysOn(draft, ways);
    if (isByMeans(draft, ways)) return on.flatMap((way) => countFromMean(draft, way));
    const counted = countedPoints(draft, ways);
    return on
      .filter((way) => counted.length && blankIsZero(draft, way))
      .map(({ kind, unit }) => ({
        kind,
        unit,
        points: counted.map((at) => draft.values[kind]?.[at] ?? 0),
        sizes: (draft.sizes[kind] ?? 1) === 1 ? [] : counted.map(() => draft.sizes[kind]),
        days: draft.days[kind],
      }));
  });
  return [...counts, ...draft.others];
}
