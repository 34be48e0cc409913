// Charts of a season's counts, with the action level, the treatments and the untreated strip.
/** @import { Count, Entry, Field, Visit } from "../types.js" */
import { kindOf, meanOf } from "../counting/counts.js";
import { levelsAt } from "../counting/levels.js";
import { isVisit } from "../store/fields.js";
import { byDate, daysBetween, shortDate } from "../text/dates.js";
import { amountText, countLabel, unitAfterLabel } from "../text/labels.js";
import { say } from "../text/words.js";
import { h } from "../ui/elements.js";

const MOST_CHARTS = 2;

/** @param {Count} count */
const samplingOf = (count) => (kindOf(count).is_share ? count.kind : count.unit);

/** Each way of sampling the pest gets one chart, of a count that has a level if there is one.
 * @param {Field} field @param {Entry[]} entries */
export function seasonCharts(field, entries) {
  const visits = entries.filter(isVisit).sort(byDate);
  const withLevels = field.counting.levels.flatMap((level) => level.counted_as.flat());
  /** @param {Count} count */
  const rank = ({ kind }) =>
    withLevels.includes(kind) ? withLevels.indexOf(kind) : withLevels.length;
  const counts = visits
    .flatMap((visit) => (visit.strip ? [] : visit.counts))
    .filter((count) => !["enemies", "parasitism"].includes(kindOf(count).measure))
    .sort((one, other) => rank(one) - rank(other));
  return counts
    .filter((one) => one === counts.find((other) => samplingOf(other) === samplingOf(one)))
    .slice(0, MOST_CHARTS)
    .map((count) => seasonChart(field, entries, visits, count));
}

/** @param {Visit[]} visits @param {Count} charted */
const seriesOf = (visits, { kind, unit }) =>
  visits.flatMap(({ date, counts }) =>
    counts
      .filter((count) => count.kind === kind && count.unit === unit)
      .map((count) => ({ date, value: meanOf(count) })),
  );

/** A level is drawn only for counts in the guide's own unit.
 * @param {Field} field @param {Visit} visit @param {Count} charted */
function actionLevel(field, visit, { kind, unit = null }) {
  if (!field.system.ways.some((way) => way.kind === kind && way.unit === unit)) return 0;
  const levels = levelsAt(field, visit).filter(({ role }) => role === "action");
  return levels.find((one) => one.counted_as.some((kinds) => String(kinds) === kind))?.level ?? 0;
}

/** @param {Field} field @param {Entry[]} entries @param {Visit[]} visits @param {Count} charted */
function seasonChart(field, entries, visits, charted) {
  const fieldVisits = visits.filter((visit) => !visit.strip);
  const stripVisits = visits.filter((visit) => visit.strip);
  const [own, strip] = [seriesOf(fieldVisits, charted), seriesOf(stripVisits, charted)];
  if (new Set(own.map(({ date }) => date)).size < 2) return null;
  const level = actionLevel(field, fieldVisits[fieldVisits.length - 1], charted);
  const dates = entries.map((entry) => entry.date).sort();
  const [first, last] = [dates[0], dates[dates.length - 1]];
  const top = Math.max(level, ...[...own, ...strip].map(({ value }) => value)) || 1;
  /** @param {string} date */
  const x = (date) => 18 + (304 * daysBetween(first, date)) / daysBetween(first, last);
  /** @param {number} value */
  const y = (value) => 112 - (92 * value) / top;
  /** @param {typeof own} series */
  const pathOf = (series) =>
    `M${series.map(({ date, value }) => `${x(date)} ${y(value)}`).join("L")}`;
  const { system } = field.settings;
  const title = `${countLabel(system, charted)} ${unitAfterLabel(system, charted)}`;
  const treatments = entries.filter((entry) => !isVisit(entry));
  return h(
    "figure.card.chart",
    h("figcaption", title),
    h(
      "svg",
      { viewBox: "0 0 340 134", role: "img", "aria-label": title },
      h("path.axis", { d: "M0 112H340" }),
      level > 0 && h("path.level", { d: `M0 ${y(level)}H340` }),
      treatments.map(({ date }) => h("path.treatment", { d: `M${x(date)} 20V112` })),
      strip.length > 0 && h("path.strip", { d: pathOf(strip) }),
      strip.map(({ date, value }) => h("circle.strip", { cx: x(date), cy: y(value), r: 3 })),
      h("path.counts", { d: pathOf(own) }),
      own.map(({ date, value }, at) => [
        h("circle", { cx: x(date), cy: y(value), r: 4 }),
        (own.length < 9 || at === own.length - 1) &&
          h("text.value", { x: x(date), y: y(value) - 8 }, amountText(charted, value)),
      ]),
      h("text", { x: 0, y: 130 }, shortDate(first)),
      h("text.end", { x: 340, y: 130 }, shortDate(last)),
    ),
    h(
      "p.legend",
      level > 0 && h("span.level", say("levelOf", { level: amountText(charted, level) })),
      treatments.length > 0 && h("span.treatment", say("treatment")),
      strip.length > 0 && h("span.strip", say("strip")),
    ),
  );
}
