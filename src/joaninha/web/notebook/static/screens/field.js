// One field: what to do now, and the entries of its seasons.
/** @import { Farm, Field, Season } from "../types.js" */
/** @import { Child } from "../ui/elements.js" */
import { checkLevels } from "../counting/levels.js";
import { SETUP } from "../setup.js";
import { isUnsent } from "../store/changes.js";
import { mayEdit } from "../store/farms.js";
import { askServer, fetchField, hasSignal, SLOW_TIMEOUT_MS } from "../store/server.js";
import { shortDate, today } from "../text/dates.js";
import { comparisonText } from "../text/labels.js";
import { formatNumber } from "../text/numbers.js";
import { joinWithDots, say } from "../text/words.js";
import { draw } from "../ui/display.js";
import { decisionBadge, foldedCard, h, hint } from "../ui/elements.js";
import { farmPath, fieldPath } from "../ui/navigation.js";
import { entryList, timeline } from "./entries.js";
import { seasonCharts } from "./season_chart.js";

/** @param {Farm} farm @param {string} id */
async function refreshField(farm, id) {
  if (!(await fetchField(farm, id)).awaiting_advice) return false;
  await draw();
  await askServer(farm, "GET", `/fields/${id}/advice`, { timeoutMs: SLOW_TIMEOUT_MS });
  return (await fetchField(farm, id)).awaiting_advice;
}

/** @param {Farm} farm @param {Field} field */
export function fieldScreen(farm, field) {
  const { settings, detail } = field;
  /** @type {(task: string, word: string, classes?: string) => Child} */
  const add = (task, word, classes = "") =>
    h(`a.button${classes}`, { href: fieldPath(farm, field, task) }, say(word));
  const earlier = detail?.earlier_seasons ?? [];
  const pastIds = new Set(earlier.flatMap((season) => season.entries.map(({ id }) => id)));
  const entries = [...field.entries.values()];
  const present = entries.filter((entry) => !entry.deleted && !pastIds.has(entry.id));
  const deleted = entries.filter((entry) => entry.deleted);
  const strip = !field.changes.length && field.advice?.strip;
  return {
    title: settings.name,
    subtitle: joinWithDots(
      field.system.label,
      settings.area && `${formatNumber(settings.area)} ha`,
    ),
    back: farmPath(farm),
    action: mayEdit(farm) && { href: fieldPath(farm, field, "edit"), label: say("edit") },
    refresh: () => refreshField(farm, field.id),
    dependsOn: [field, entries, hasSignal()],
    content: [
      answerCard(farm, field),
      mayEdit(farm) && [
        add("count", "addCount", ".primary.large"),
        h(
          ".actions.three",
          add("release", "addRelease"),
          add("spray", "addSpray"),
          add("strip", "addStrip"),
        ),
      ],
      strip && h("section.card", { id: "strip" }, h("h2", say("didItWork")), h("p", strip.text)),
      present.length > 0 && [
        h("h2", say("thisSeason")),
        seasonCharts(field, present),
        h("section.card", timeline(farm, field, present)),
      ],
      !detail && !hasSignal() && hint(say("seasonNeedsSignal")),
      earlier.length > 0 && [
        h("h2", say("earlierSeasons")),
        hint(say("historyNote")),
        earlier.map((season) => earlierSeason(farm, field, season)),
      ],
      deleted.length > 0 &&
        foldedCard("deleted", say("deletedEntries"), entryList(farm, field, deleted)),
    ],
  };
}

/** @param {Farm} farm @param {Field} field @param {Season} season */
function earlierSeason(farm, field, { system, first, last, entries }) {
  const ids = new Set(entries.map(({ id }) => id));
  const own = [...field.entries.values()].filter((entry) => !entry.deleted && ids.has(entry.id));
  const title = joinWithDots(
    SETUP.systems[system].label,
    `${shortDate(first)} – ${shortDate(last)}`,
  );
  return foldedCard(`season-${system}-${first}`, title, timeline(farm, field, own));
}

/** @param {string} tone @param {Child[]} content */
const card = (tone, ...content) =>
  h(`section.card.answer.${tone}`, { id: "answer", "aria-live": "polite" }, content);

/** The advice, or the reason why there is none that covers every entry.
 * @param {Farm} farm @param {Field} field */
function answerCard(farm, field) {
  const { advice, changes, last_visit: last } = field;
  const unsent = changes.filter(isUnsent);
  const refusal = unsent.find((change) => change.refusal)?.refusal;
  if (refusal) {
    const toOutbox = h("a", { href: "#/outbox" }, say("toSend"));
    return card("control-now", h("h2", say("refused")), h("p", refusal.message), toOutbox);
  }
  if (unsent.length) {
    const verdicts = (last?.unsent ? checkLevels(field, last) : []).map((check) =>
      h(
        `.verdict.${check.verdict}`,
        h("strong", say(check.verdict)),
        h("p", comparisonText(check)),
      ),
    );
    const waiting = hasSignal() ? h("progress") : hint(say("adviceWhenSent"));
    return card("unsent", h("h2", say("keptHere")), verdicts, waiting);
  }
  if (changes.length || field.awaiting_advice) {
    const title = say(hasSignal() ? "workingOut" : "adviceNeedsSignal");
    return card("undecided", h("h2", title), hasSignal() && h("progress"));
  }
  if (!advice) {
    const sown = field.detail?.earlier_seasons.length ? field.settings.sown : null;
    return card(
      "undecided",
      h("h2", say("noCountsYet")),
      mayEdit(farm) && hint(say("countFirst")),
      sown && hint(say("beforeSowing", { date: shortDate(sown) })),
    );
  }
  const [headline, ...lines] = advice.lines;
  const isOld = field.resting || (field.due !== null && field.due < today());
  const countedOn = say("countedOn", { date: shortDate(last?.date ?? advice.date) });
  const cautions = advice.cautions.map((text) => h("li", text));
  return card(
    isOld ? "undecided" : advice.decision,
    h(".row", decisionBadge(advice.decision), h("span.hint", countedOn)),
    isOld && h("p.notice", say("adviceIsOld")),
    h("h2", headline),
    lines.map((line) => h("p", line)),
    cautions.length > 0 && h("ul.cautions", cautions),
    advice.basis.length > 0 &&
      h("details", { id: "basis" }, h("summary", say("basis")), advice.basis.map(hint)),
  );
}
