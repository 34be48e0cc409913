// Compares a visit's points with the guide's levels, and tells whether enough were counted.
// The stopping rules are tables that the server works out, in notebook/stopping_rule.py.
/** @import { CropSystem, Field, Level, StoppingRule, Visit } from "../types.js" */
import { daysBetween } from "../text/dates.js";
import { meanOf, sum } from "./counts.js";

/** @typedef {Pick<Field, "system" | "settings" | "counting">} CountedField */
/** @typedef {{ date: string, stage?: string }} Moment */
/** @typedef {ReturnType<typeof checkLevels>[number]} LevelCheck */

/** A sowing date that gives a greater age than this must be that of the previous crop.
 * @param {CropSystem} system */
export const oldestAge = ({ stages }) => (stages.at(-1)?.day ?? -Infinity) + 30;

/** The crop's age in days, from its stage or its sowing date, or null if neither is known.
 * @param {CountedField} field @param {Moment} moment */
export function cropAge({ system, settings }, { date, stage }, preferStage = true) {
  const mainStage = stage?.toUpperCase().replace(/[.,].*/, "");
  const byStage = system.stages.find(({ name }) => name === mainStage)?.day;
  const days = settings.sown ? daysBetween(settings.sown, date) : Infinity;
  const bySowing = days <= oldestAge(system) ? days : null;
  return (preferStage ? (byStage ?? bySowing) : (bySowing ?? byStage)) ?? null;
}

/** If the crop's age is unknown, only a level that holds from sowing and never changes applies.
 * @param {CountedField} field @param {Moment} moment */
export function levelsAt(field, moment) {
  const { levels } = field.counting;
  return levels.filter(({ label, role, ages: [start, end], by_stage: byStage }) => {
    const age = cropAge(field, moment, byStage);
    const alike = levels.filter((other) => other.label === label && other.role === role);
    return age === null
      ? start === null && alike.length === 1
      : age >= (start ?? -Infinity) && age < (end ?? Infinity);
  });
}

/** More points than the rule covers are scaled down to its last row.
 * @param {StoppingRule} rule @param {number[]} points */
export function verdictOf({ below, above }, points) {
  const counted = Math.min(points.length, below.length);
  const total = (sum(points) * counted) / points.length;
  if (total <= (below[counted - 1] ?? -1)) return "below";
  if (total >= (above[counted - 1] ?? Infinity)) return "above";
  return counted === below.length ? "near" : "keep-counting";
}

/** An exceeded action level comes first. Otherwise the verdict decides, and then the role.
 * @param {{ level: Level, verdict: string }} check */
function rank({ level, verdict }) {
  const isAction = level.role === "action";
  if (isAction && verdict === "above") return -1;
  return 2 * ["keep-counting", "above", "near", "below"].indexOf(verdict) + (isAction ? 0 : 1);
}

/** The verdict on each level for which the visit has points, with the most important first.
 * @param {CountedField} field @param {Visit} visit */
export function checkLevels(field, visit) {
  // A stopping rule holds only for points of the size for which it was worked out.
  const usable = visit.counts.filter(
    ({ kind, points, sizes }) => points?.length && (sizes?.[0] ?? 1) === field.counting.sizes[kind],
  );
  const checks = levelsAt(field, visit).flatMap((level) => {
    const parts = level.counted_as
      .map((kinds) => kinds.map((kind) => usable.find((count) => count.kind === kind)))
      .find((counts) => counts.every((count) => count !== undefined));
    if (!parts?.[0].points) return [];
    const points = parts[0].points.map((_, at) => sum(parts.map((one) => one.points?.[at] ?? 0)));
    const verdict = verdictOf(level.rule, points);
    return { level, verdict, points, count: parts[0], mean: sum(parts.map(meanOf)) };
  });
  return checks.sort((one, other) => rank(one) - rank(other));
}
