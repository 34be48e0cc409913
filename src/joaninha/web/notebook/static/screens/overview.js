// The farm at a glance: its fields in order of urgency, with filters and a search.
/** @import { Change, Farm, FieldSummary, Overview } from "../types.js" */
import { SETUP } from "../setup.js";
import { changesIn, isUnsent } from "../store/changes.js";
import { kept } from "../store/database.js";
import { mayEdit } from "../store/farms.js";
import { latestVisit } from "../store/fields.js";
import { fetchFieldList, fetchOverview, hasSignal } from "../store/server.js";
import { daysBetween, shortDate, today } from "../text/dates.js";
import { formatNumber } from "../text/numbers.js";
import { joinWithDots, say, sayCount } from "../text/words.js";
import { draw } from "../ui/display.js";
import { button, decisionBadge, fill, h, hint } from "../ui/elements.js";
import { farmPath, fieldPath } from "../ui/navigation.js";
import { orderCard } from "./order.js";

/** @typedef {FieldSummary & { changes: Change[] }} ListedField */

const FIELDS_SHOWN_AT_FIRST = 20;

/** A week after the next count was due, advice no longer calls for action.
 * The server ranks fields by the same rule, in notebook/overview.py.
 * @param {ListedField} field */
const isLapsed = ({ resting, due }) => resting || (due !== null && daysBetween(due, today()) > 7);

/** @type {Record<"to_act" | "due", (field: ListedField) => boolean>} */
const FILTERS = {
  to_act: (field) =>
    !isLapsed(field) && ["control-now", "apply", "release"].includes(field.advice?.decision ?? ""),
  due: ({ due }) => due !== null && due <= today(),
};

/** The user's search and filter, which last until another farm is opened.
 * @type {{ farmId: string, showsAll?: boolean, search: string, filter?: keyof typeof FILTERS }} */
let view = { farmId: "", search: "" };

/** @param {Farm} farm */
async function refreshFarm(farm) {
  const { name, role, summary } = await fetchOverview(farm);
  if (name !== farm.name || role !== farm.role)
    await kept.farm(farm.id).put({ ...farm, name, role });
  // The overview has the most urgent fields, which are drawn before the full list is fetched.
  await kept.overviewIsNewer(farm.id).put(true);
  await draw();
  await fetchFieldList(farm);
  await kept.overviewIsNewer(farm.id).drop();
  return summary.awaiting_advice > 0;
}

/** @param {Farm} farm */
export async function overviewScreen(farm) {
  const [overview, list, overviewIsNewer, changes] = await Promise.all([
    kept.overview(farm.id).get(),
    kept.fieldList(farm.id).get(),
    kept.overviewIsNewer(farm.id).get(),
    changesIn(farm.id),
  ]);
  const screen = {
    title: farm.name,
    back: "#/",
    action: { href: farmPath(farm, "links"), label: say("farmMenu") },
    refresh: () => refreshFarm(farm),
  };
  if (!overview) {
    const content = h("p.empty", say(hasSignal() ? "loading" : "needsSignal"));
    return { ...screen, dependsOn: hasSignal(), content };
  }
  if (view.farmId !== farm.id) view = { farmId: farm.id, search: "" };
  const first = overviewIsNewer || !list ? overview.fields : [];
  const rest = (list?.fields ?? []).filter((one) => !first.some(({ id }) => id === one.id));
  const fields = [...first, ...rest].map((field) => withLocalVisits(field, changes));
  const cards = h(".fields");
  const drawCards = () => fill(cards, fieldCards(farm, fields, drawCards));
  drawCards();
  const addField = `a.button${fields.length ? "" : ".primary"}`;
  return {
    ...screen,
    dependsOn: [overview, fields, today()],
    content: [
      overview.fetched !== today() && hint(say("asOf", { date: shortDate(overview.fetched) })),
      fields.length
        ? filterButtons(list && fields, overview.summary, drawCards)
        : h("p.empty", say("noFields")),
      orderCard(farm, overview),
      overview.summary.fields > 8 && searchBox(drawCards),
      cards,
      mayEdit(farm) && [
        h(addField, { href: farmPath(farm, "new-field") }, say("addField")),
        !fields.length && h("a.button", { href: farmPath(farm, "links") }, say("importSheet")),
      ],
    ],
  };
}

/** A field is no longer due once it has been counted on this phone.
 * @param {FieldSummary} field @param {Change[]} farmChanges @returns {ListedField} */
function withLocalVisits(field, farmChanges) {
  const changes = farmChanges.filter((change) => change.field === field.id);
  const last = latestVisit(field, changes);
  const isCounted = (last?.date ?? "") > (field.last_visit?.date ?? "");
  return { ...field, ...(isCounted && { due: null, resting: false }), last_visit: last, changes };
}

/** @param {() => void} drawCards */
function searchBox(drawCards) {
  const [placeholder, value] = [say("findField"), view.search];
  const box = h("input", {
    type: "search",
    id: "search",
    value,
    placeholder,
    "aria-label": placeholder,
  });
  box.addEventListener("input", () => {
    view.search = box.value;
    drawCards();
  });
  return box;
}

/** The server's totals are shown until the phone has all the fields.
 * @param {ListedField[] | undefined} allFields @param {Overview["summary"]} totals
 * @param {() => void} drawCards */
function filterButtons(allFields, totals, drawCards) {
  /** @type {(name: keyof typeof FILTERS, label: string) => HTMLElement} */
  const filterButton = (name, label) => {
    const count = allFields?.filter(FILTERS[name]).length ?? totals[name];
    const toggle = () => {
      view.filter = view.filter === name ? undefined : name;
      for (const one of row.querySelectorAll("button")) {
        one.setAttribute("aria-pressed", String(one.name === view.filter));
      }
      drawCards();
    };
    const state = { name, "aria-pressed": String(view.filter === name) };
    return button(
      count ? `.tally.${name}` : ".tally",
      [h("strong", `${count}`), label],
      toggle,
      state,
    );
  };
  const row = h(
    ".tallies",
    filterButton("to_act", say("toAct")),
    filterButton("due", say("toVisit")),
  );
  return row;
}

/** The search ignores case and accents. @param {string} text */
const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** @param {Farm} farm @param {ListedField[]} fields @param {() => void} drawCards
 * @returns {import("../ui/elements.js").Child} */
function fieldCards(farm, fields, drawCards) {
  const found = fields
    .filter((field) => searchable(field.settings.name).includes(searchable(view.search)))
    .filter((field) => !view.filter || FILTERS[view.filter](field));
  const shown = view.showsAll ? found : found.slice(0, FIELDS_SHOWN_AT_FIRST);
  const showAll = () => {
    view.showsAll = true;
    drawCards();
  };
  return [
    shown.map((field) => fieldCard(farm, field)),
    fields.length > 0 && !found.length && h("p.empty", say("noneFound")),
    shown.length < found.length &&
      button(".button", say("showAll", { count: found.length }), showAll),
  ];
}

/** @param {Farm} farm @param {ListedField} field */
function fieldCard(farm, field) {
  const { settings, last_visit: last } = field;
  const reason = whyUndecided(field);
  const advice = reason ? null : field.advice;
  const badge = advice ? decisionBadge(advice.decision) : h(`span.badge.${reason}`, say(reason));
  const area = settings.area ? `${formatNumber(settings.area)} ha` : "";
  const addCount = FILTERS.due(field) ? "a.button.primary" : "a.button";
  return h(
    `article.card.field-card.${advice?.decision ?? "undecided"}`,
    h(
      "a.open",
      { href: fieldPath(farm, field) },
      h(".row", h("h2", settings.name), badge),
      hint(joinWithDots(SETUP.systems[settings.system].label, area, last?.stage)),
      advice && advice.decision !== "wait" && h("p", advice.headline),
    ),
    h(
      ".row",
      dueText(field),
      mayEdit(farm) && h(addCount, { href: fieldPath(farm, field, "count") }, say("addCount")),
    ),
  );
}

/** The name of the badge that is shown in place of a decision, if any.
 * @param {ListedField} field */
function whyUndecided(field) {
  if (field.changes.some(isUnsent)) return "unsent";
  if (field.awaiting_advice || field.changes.length) return "working";
  if (field.resting) return "resting";
  if (!field.advice) return "noCounts";
  return isLapsed(field) ? "lapsed" : "";
}

/** @param {ListedField} field */
function dueText({ due, last_visit: last }) {
  if (!due) return h("span.due", last && say("countedOn", { date: shortDate(last.date) }));
  const days = daysBetween(due, today());
  if (days > 0) return h("span.due.late", sayCount("overdue", days, { days }));
  if (days === 0) return h("span.due.late", say("dueToday"));
  return h("span.due", days === -1 ? say("dueTomorrow") : say("dueOn", { date: shortDate(due) }));
}
