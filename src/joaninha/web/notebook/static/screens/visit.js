// The form for a visit, built from the field's crop system.
/** @import { Count, Draft, Farm, Field, Status, Visit } from "../types.js" */
import { kindOf } from "../counting/counts.js";
import { countsOf, draftOf, groupsOf, newDraft } from "../counting/draft.js";
import { checkLevels, cropAge } from "../counting/levels.js";
import { SETUP } from "../setup.js";
import { saveEntry } from "../store/changes.js";
import { kept } from "../store/database.js";
import { Failure } from "../store/requests.js";
import { shortDate } from "../text/dates.js";
import { comparisonText } from "../text/labels.js";
import { say } from "../text/words.js";
import { draw } from "../ui/display.js";
import { button, fill, h, newId } from "../ui/elements.js";
import { choices, entryDateField, form, noteField, readNumber, saveButton } from "../ui/forms.js";
import { fieldPath, goTo } from "../ui/navigation.js";
import { deleteButton } from "./entries.js";
import { groupSection } from "./points.js";

/** @param {Farm} farm @param {Field} current @param {boolean} inStrip
 * @param {Visit & Status} [entry] The visit to correct, if this is not a new one. */
export async function visitScreen(farm, current, inStrip, entry) {
  const { system } = current.settings;
  const field =
    entry?.system && entry.system !== system ? underSystem(current, entry.system) : current;
  const keptDraft = kept.draft(farm.id, field.id, inStrip);
  const unfinished = entry ? undefined : await keptDraft.get();
  const resumed = unfinished?.system === system && !field.entries.has(unfinished.id) && unfinished;
  const draft = entry
    ? draftOf(field, entry)
    : resumed || { ...newDraft(field, newId(), inStrip), system };
  const verdict = h(".verdict", { role: "status" });
  const onChange = () => {
    drawVerdict(verdict, field, draft);
    // Every change is stored, so that a phone call or a flat battery loses no counted point.
    if (!entry) keptDraft.put(draft);
  };
  const save = async () => {
    const counts = checkedCounts(content, countsOf(draft, field.system));
    const { id, date, stage, strip, note } = draft;
    await saveEntry(farm, field, entry, id, { date, stage, strip, note, counts });
    if (!entry) await keptDraft.drop();
    goTo(fieldPath(farm, field), { replace: true });
  };
  const startOver = () => keptDraft.drop().then(() => draw({ force: true }));
  const stageNames = new Set([...field.system.stages.map(({ name }) => name), draft.stage]);
  const stages = [...stageNames].filter(Boolean).map((name) => [name, name]);
  const sections = groupsOf(field.system).map((ways) => groupSection(field, draft, ways, onChange));
  drawVerdict(verdict, field, draft);
  const content = form(
    save,
    resumed &&
      h(
        ".notice.row",
        say("resumed", { date: shortDate(draft.date) }),
        button(".plain", say("startOver"), startOver),
      ),
    draft.strip && h("p.notice", say("stripNote")),
    h(
      "section.card",
      entryDateField(draft.date),
      stages.length > 0 && choices(say("stage"), "stage", stages, draft.stage, ".chips.sliding"),
    ),
    sections.filter((section) => !section.matches(".unused")),
    sections.filter((section) => section.matches(".unused")),
    h("section.card", noteField(draft.note)),
    entry && deleteButton(farm, field, entry),
    h(".dock", verdict, saveButton()),
  );
  content.addEventListener("input", ({ target }) => {
    const { name, value } = /** @type {HTMLInputElement} */ (target);
    if (name === "date" || name === "stage" || name === "note") draft[name] = value;
    onChange();
  });
  return {
    title: say(entry ? "correctCount" : draft.strip ? "strip" : "count"),
    subtitle: field.settings.name,
    back: fieldPath(farm, field),
    content,
  };
}

/** A visit from an earlier season is corrected under the crop system of that season. The phone has
 * no levels for that system, and knows only that an estimate by eye is stored as so many of 100.
 * @param {Field} field @param {string} name @returns {Field} */
function underSystem(field, name) {
  const system = SETUP.systems[name];
  const byEye = system.ways.filter((way) => kindOf(way).by_eye);
  const sizes = Object.fromEntries(byEye.map(({ kind }) => [kind, 100]));
  return { ...field, system, counting: { sizes, levels: [] } };
}

/** Throws a `Failure` unless the form's counts can be saved.
 * @param {HTMLFormElement} element @param {Count[]} counts */
function checkedCounts(element, counts) {
  for (const input of element.querySelectorAll("input")) {
    const whole = input.inputMode === "numeric" || "whole" in input.dataset;
    if (input.dataset.most) readNumber(input, { most: Number(input.dataset.most), whole });
  }
  if (!counts.length) throw new Failure(say("nothingCounted"), 422);
  const impossible = counts
    .filter((count) => kindOf(count).is_share)
    .find(({ points, sizes }) => points?.some((found, at) => found > (sizes?.[at] ?? 1)));
  if (impossible) throw new Failure(say("moreThanExamined"), 422, `${impossible.kind}-0`);
  return counts;
}

/** @param {HTMLElement} place @param {Field} field @param {Draft} draft */
function drawVerdict(place, field, draft) {
  const visit = { ...draft, counts: countsOf(draft, field.system) };
  const [check] = draft.strip ? [] : checkLevels(field, visit);
  place.className = `verdict ${check?.verdict ?? ""}`;
  if (check) {
    const [count, least] = [check.points.length, check.level.least_points];
    const progress = count < least ? say("pointsOf", { count, least }) : say("points", { count });
    const heading = h(".row", h("strong", say(check.verdict)), h("span", progress));
    return fill(place, heading, h("span", comparisonText(check)));
  }
  const usesStages = field.counting.levels.length > 0 && field.system.stages.length > 0;
  const lacksStage = usesStages && !draft.strip && cropAge(field, visit) === null;
  fill(place, lacksStage && visit.counts.length > 0 && h("span", say("chooseStage")));
}
