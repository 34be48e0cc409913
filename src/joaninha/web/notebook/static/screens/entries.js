// Lists of visits and treatments, with the controls that correct, delete and restore them.
/** @import { Advice, Entry, Farm, Field, Treatment, Visit } from "../types.js" */
import { meanOf } from "../counting/counts.js";
import { LOCALE } from "../setup.js";
import { setEntryDeleted } from "../store/changes.js";
import { mayEdit } from "../store/farms.js";
import { shortDate } from "../text/dates.js";
import { agentLabel, amountText, countLabel, unitAfterLabel } from "../text/labels.js";
import { formatNumber } from "../text/numbers.js";
import { joinWithDots, say } from "../text/words.js";
import { button, decisionBadge, h, hint } from "../ui/elements.js";
import { reportingErrors, toast } from "../ui/feedback.js";
import { fieldPath, goTo } from "../ui/navigation.js";

/** Each day's entries and the advice that followed them, with the latest day first.
 * @param {Farm} farm @param {Field} field @param {Entry[]} entries */
export function timeline(farm, field, entries) {
  const dates = [...new Set(entries.map((entry) => entry.date))].sort().reverse();
  return dates.map((date) => {
    const ofDay = entries.filter((entry) => entry.date === date);
    const advised = (field.detail?.advice_given ?? []).filter((one) => one.date === date).reverse();
    return h(
      ".day",
      h("h3", shortDate(date)),
      entryList(farm, field, ofDay),
      advised.length > 0 &&
        h(
          "details",
          { id: `advice-${date}` },
          h("summary", say("advised", { decision: say(advised[0].decision) })),
          h("ul.timeline", advised.map(adviceItem)),
        ),
    );
  });
}

/** @param {Advice} advice */
function adviceItem({ made_at: madeAt, decision, lines }) {
  const when = new Date(madeAt).toLocaleString(LOCALE, { dateStyle: "short", timeStyle: "short" });
  return h(
    "li.given",
    h(".row", decisionBadge(decision), h("span.hint", say("givenOn", { when }))),
    lines.map((line) => h("p", line)),
  );
}

/** @param {Visit | Treatment} entry */
export function entryLines(entry) {
  const { system, stage, note } = entry;
  if (!entry.counts) {
    const { kind, agent, per_ha: dose } = entry;
    return [
      h("p", h("strong", say(`${kind}Done`)), agent && ` · ${agentLabel(system, agent)}`),
      hint(joinWithDots(dose && `${formatNumber(dose)}/ha`, note)),
    ];
  }
  const points = Math.max(...entry.counts.map((count) => count.points?.length ?? 0));
  return [
    entry.strip && h("span.badge", say("strip")),
    entry.counts.map((count) => {
      const amount = h("strong", amountText(count, meanOf(count)));
      return h("p", `${countLabel(system, count)}: `, amount, ` ${unitAfterLabel(system, count)}`);
    }),
    hint(joinWithDots(stage, points > 1 && say("points", { count: points }), note)),
  ];
}

/** @param {Farm} farm @param {Field} field @param {Entry[]} entries */
export function entryList(farm, field, entries) {
  const items = entries.map((entry) => {
    const restore = reportingErrors(() => setDeleted(farm, field, entry, false));
    const action = entry.deleted
      ? button(".plain", say("restore"), restore)
      : h("a.plain", { href: fieldPath(farm, field, "entry", entry.id) }, say("correct"));
    const description = h(
      "div",
      entry.unsent && h("span.badge.unsent", say(entry.refusal ? "refused" : "unsent")),
      entry.deleted && h("h3", shortDate(entry.date)),
      entryLines(entry),
    );
    return h(entry.unsent ? "li.entry.unsent" : "li.entry", description, mayEdit(farm) && action);
  });
  return h("ul.timeline", items);
}

/** @param {Farm} farm @param {Field} field @param {Entry} entry @param {boolean} deleted */
async function setDeleted(farm, field, entry, deleted) {
  await setEntryDeleted(farm, field, entry, deleted);
  goTo(fieldPath(farm, field), { replace: true });
  if (deleted) toast(say("deleted"), () => setDeleted(farm, field, entry, false));
}

/** @param {Farm} farm @param {Field} field @param {Entry} entry */
export function deleteButton(farm, field, entry) {
  const remove = reportingErrors(() => setDeleted(farm, field, entry, true));
  return button(".button.danger", say("delete"), remove);
}
