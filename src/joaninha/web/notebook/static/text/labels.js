// The names of agents and counts, and amounts with their units.
/** @import { Count, Unit, Way } from "../types.js" */
import { kindOf } from "../counting/counts.js";
import { SETUP } from "../setup.js";
import { formatNumber, formatPercent } from "./numbers.js";
import { capitalise, say } from "./words.js";

/** @param {string | undefined} system @param {string} name */
export const agentLabel = (system, name) =>
  capitalise(SETUP.systems[system ?? ""]?.agents.find((one) => one.name === name)?.label ?? name);

/** @param {string | undefined} system @param {Count | Way} count */
export function countLabel(system, count) {
  const way = SETUP.systems[system ?? ""]?.ways.find((one) => one.kind === count.kind);
  const { measure, stage } = kindOf(count);
  return capitalise(way?.label ?? say(measure === "enemies" && !stage ? "enemies" : "pests"));
}

/** Words such as "per cloth". @param {Unit} [unit] */
export const perUnit = (unit) => SETUP.per[unit ?? ""] ?? "";

/** This is empty for a share, and for a label that already has its unit, as "moths per trap" does.
 * @param {string | undefined} system @param {Count | Way} count */
export function unitAfterLabel(system, count) {
  const per = perUnit(count.unit);
  return kindOf(count).is_share || countLabel(system, count).includes(per) ? "" : per;
}

/** A value of the same kind as `count`.
 * @param {Count} count @param {number} value @param {Unit} [unit] */
export const amountText = (count, value, unit) =>
  kindOf(count).is_share ? formatPercent(value) : `${formatNumber(value)} ${perUnit(unit)}`.trim();

/** The mean beside the level. @param {import("../counting/levels.js").LevelCheck} check */
export const comparisonText = ({ level, count, mean }) =>
  say("againstLevel", {
    what: capitalise(level.label),
    mean: amountText(count, mean),
    level: amountText(count, level.level, count.unit),
  });
