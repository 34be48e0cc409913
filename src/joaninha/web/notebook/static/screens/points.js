// The section of a visit's form for one group of ways of scouting: a card for each point, or an
// input for each mean.
/** @import { Draft, Field, Way } from "../types.js" */
import { kindOf } from "../counting/counts.js";
import {
  blankIsZero,
  countedPoints,
  isByMeans,
  MOST_POINTS,
  toggleWay,
  waysOn,
} from "../counting/draft.js";
import { perUnit, unitAfterLabel } from "../text/labels.js";
import { formatNumber, inputText, parseNumber } from "../text/numbers.js";
import { capitalise, joinWithDots, say } from "../text/words.js";
import { button, fill, h, hint } from "../ui/elements.js";
import { labelled, textInput } from "../ui/forms.js";

const M2_PER_HA = 10_000;

/** @param {Field} field @param {Draft} draft @param {Way[]} ways @param {() => void} onChange */
export function groupSection(field, draft, ways, onChange) {
  const section = h("section.group");
  /** @param {Way} way */
  const toggle = (way) => () => {
    toggleWay(draft, ways, way);
    drawSection();
    onChange();
  };
  const switchMode = () => {
    const byMeans = isByMeans(draft, ways);
    for (const { kind, unit } of ways) {
      if (byMeans) delete draft.means[kind];
      else draft.means[kind] = { text: "", unit };
    }
    drawSection();
    onChange();
  };
  function drawSection() {
    const on = waysOn(draft, ways);
    const title = capitalise(on.length > 1 ? perUnit(ways[0].unit) : (on[0] ?? ways[0]).label);
    section.classList.toggle("unused", !on.length);
    if (!on.length) {
      const label = `+ ${title} ${unitAfterLabel(field.settings.system, ways[0])}`;
      return fill(section, button(".button.quiet", label, toggle(ways[0])));
    }
    const byMeans = isByMeans(draft, ways);
    const modeButton = button(".plain", say(byMeans ? "byPoints" : "byMean"), switchMode);
    const chips = ways.map((way) =>
      button(".chip", capitalise(way.label), toggle(way), {
        "aria-pressed": `${on.includes(way)}`,
      }),
    );
    const open = section.querySelector("details")?.open;
    fill(
      section,
      h(".row", h("h2", title), !kindOf(ways[0]).by_eye && modeButton),
      !byMeans && hint(pointNote(field, draft, on)),
      ways.length > 1 &&
        h("details.counted", { open }, h("summary", say("whatIsCounted")), h(".chips", chips)),
      byMeans ? h(".card", meanInputs(draft, on)) : pointCards(draft, ways, onChange),
    );
  }
  drawSection();
  return section;
}

/** Says what one point is, such as 20 plants.
 * @param {Field} field @param {Draft} draft @param {Way[]} on */
function pointNote(field, draft, [way, ...others]) {
  const size = draft.sizes[way.kind] ?? 1;
  const { measure, by_eye: byEye } = kindOf(way);
  if (way.unit === "ha") {
    const spacing = field.settings.row_spacing ?? field.system.row_spacing ?? 1;
    return size < 1 && say("inMetres", { metres: formatNumber((size * M2_PER_HA) / spacing) });
  }
  if (measure === "infestation" || (way.unit === "plant" && size > 1)) {
    return say("inPlants", { count: size });
  }
  if (measure === "catch") return say("sinceEmptied");
  if (byEye) return say("byEye");
  return !others.length && capitalise(perUnit(way.unit));
}

/** @param {Draft} draft @param {Way[]} on */
const meanInputs = (draft, on) =>
  on.map((way) => {
    draft.means[way.kind] ??= { text: "", unit: way.unit };
    const mean = draft.means[way.kind];
    const isShare = kindOf(way).is_share;
    const input = textInput(`${way.kind}-mean`, mean.text, {
      inputmode: "decimal",
      "data-most": isShare ? 100 : 1e9,
      "data-whole": mean.unit === "ha",
    });
    input.addEventListener("input", () => {
      mean.text = input.value;
    });
    return labelled(capitalise(way.label), input, { unit: isShare ? "%" : perUnit(mean.unit) });
  });

/** There is a card for each point that the guide asks for. Where it asks for several, a blank card
 * always follows the last counted point.
 * @param {Draft} draft @param {Way[]} ways @param {() => void} onChange */
function pointCards(draft, ways, onChange) {
  const on = waysOn(draft, ways);
  const least = Math.max(...on.map((way) => way.points));
  const { measure, is_share: isShare } = kindOf(on[0]);
  const [isSingle, isTrap] = [least === 1 && isShare, measure === "catch"];
  const cards = h(".points");

  function update() {
    const counted = countedPoints(draft, ways);
    const needed = (counted.at(-1) ?? -1) + (least > 1 ? 2 : 1);
    while (cards.children.length < Math.min(Math.max(least, needed), MOST_POINTS)) addCard();
    for (const [at, card] of [...cards.children].entries()) {
      card.classList.toggle("done", counted.includes(at));
      for (const way of on) {
        const blank = counted.includes(at) && blankIsZero(draft, way) ? "0" : "–";
        card.querySelector(`[name="${way.kind}-${at}"]`)?.setAttribute("placeholder", blank);
      }
    }
  }

  function addCard() {
    const at = cards.children.length;
    if (at === MOST_POINTS) return;
    const name = isSingle ? "" : say(isTrap ? "trapNumber" : "pointNumber", { number: at + 1 });
    const steppers = on.map((way) => {
      draft.values[way.kind] ??= [];
      const values = draft.values[way.kind];
      const what = capitalise(way.label);
      const { measure, by_eye: byEye } = kindOf(way);
      return stepper({
        name: `${way.kind}-${at}`,
        label: on.length > 1 || isSingle ? what + (byEye ? " (%)" : "") : name,
        fullLabel: joinWithDots(name, what),
        value: values[at],
        ...(byEye && { step: 5, most: 100 }),
        ...(measure === "infestation" && { most: draft.sizes[way.kind] }),
        onValue(value) {
          values[at] = value;
          update();
          onChange();
        },
      });
    });
    const examined = measure === "parasitism" && examinedStepper(draft, on[0], at, onChange);
    cards.append(h(".card.point", on.length > 1 && h("h3", name), examined, steppers));
  }

  update();
  const more = button(".button.quiet", say(isTrap ? "addTrap" : "addPoint"), addCard);
  return [cards, least === 1 && !isSingle && more];
}

/** @param {Draft} draft @param {Way} way @param {number} at @param {() => void} onChange */
const examinedStepper = (draft, { kind }, at, onChange) =>
  stepper({
    name: `examined-${at}`,
    label: say("examined"),
    value: draft.sizes[kind] > 1 ? draft.sizes[kind] : null,
    onValue(value) {
      draft.sizes[kind] = value || 1;
      onChange();
    },
  });

/** A number between a minus and a plus button. Minus turns a blank into 0, and 0 into a blank.
 * @param {{ name: string, label: string, fullLabel?: string, value: number | null, step?: number,
 *   most?: number, onValue(value: number | null): void }} options */
function stepper({ name, label, fullLabel = label, value, step = 1, most = 99_999, onValue }) {
  const input = textInput(name, inputText(value), {
    id: name,
    inputmode: "numeric",
    maxlength: 6,
    placeholder: "–",
    "aria-label": fullLabel,
    "data-most": most,
  });
  const read = () => {
    const typed = parseNumber(input.value, { whole: true });
    return Number.isFinite(typed) ? typed : null;
  };
  input.addEventListener("input", () => onValue(read()));
  input.addEventListener("focus", () => input.select());
  /** @param {number | null} next */
  const set = (next) => {
    input.value = inputText(next);
    navigator.vibrate?.(8);
    onValue(next);
  };
  const less = () => set(read() === 0 ? null : Math.max((read() ?? 0) - step, 0));
  const more = () => set(Math.min((read() ?? 0) + step, most));
  const what = { what: fullLabel };
  return h(
    ".stepper",
    h("label", { for: name }, label),
    button(".less", "", less, { "data-none": say("none"), "aria-label": say("oneLess", what) }),
    input,
    button(".more", "", more, { "aria-label": say("oneMore", what) }),
  );
}
