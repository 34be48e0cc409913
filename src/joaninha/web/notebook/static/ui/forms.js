// Forms and their inputs.
/** @import { Attributes, Child } from "./elements.js" */
import { Failure } from "../store/requests.js";
import { daysBetween, formatDate, today } from "../text/dates.js";
import { formatNumber, inputText, parseNumber } from "../text/numbers.js";
import { say } from "../text/words.js";
import { fill, h, hint, newId } from "./elements.js";
import { explain } from "./feedback.js";

/** A form's inputs by name. @typedef {Record<string, HTMLInputElement>} Inputs */
/** @typedef {{ least?: number, most?: number, whole?: boolean }} Limits */

/** @param {string} label @param {HTMLElement} input
 * @param {{ unit?: string, note?: string }} [extras] */
export function labelled(label, input, { unit, note } = {}) {
  input.id ||= `input-${newId()}`;
  const withUnit = h(".with-unit", input, unit && h("span", unit));
  return h(".field", h("label", { for: input.id }, label), withUnit, hint(note));
}

/** @param {string} name @param {string} [value] @param {Attributes} [more] */
export const textInput = (name, value, more) =>
  h("input", { name, value, maxlength: 100, autocomplete: "off", ...more });

/** @param {string} name @param {number | null} [value] @param {Attributes} [more] */
export const numberInput = (name, value, more) =>
  textInput(name, inputText(value), { inputmode: "decimal", ...more });

/** The browser may put the month before the day, so the date is also spelled out below the input.
 * @param {string} label @param {string} name @param {string | null} [value]
 * @param {Attributes} [more] */
export function dateField(label, name, value, more) {
  const [min, max] = ["1950-01-01", "2100-12-31"];
  const input = h("input", { type: "date", name, value, min, max, ...more });
  const spelled = h("p.hint");
  const spell = () =>
    fill(spelled, input.value && formatDate(input.value, { day: "numeric", month: "long" }));
  input.addEventListener("input", spell);
  spell();
  const field = labelled(label, input);
  field.append(spelled);
  return field;
}

/** A future date cannot be chosen, but an imported entry that has one can keep it.
 * @param {string} date */
export function entryDateField(date) {
  const max = daysBetween(today(), date) > 0 ? date : today();
  return h(".inline", dateField(say("date"), "date", date, { required: true, max }));
}

/** @param {string} [note] */
export const noteField = (note) =>
  labelled(say("note"), textInput("note", note, { maxlength: 500 }));

/** Radio buttons, one for each pair of a value and its label.
 * @param {string} legend @param {string} name @param {string[][]} options
 * @param {string | undefined} chosen @param {string} classes
 * @param {(value: string) => void} [onChoice] */
export function choices(legend, name, options, chosen, classes, onChoice) {
  const radios = options.map(([value, label]) => {
    const onchange = () => onChoice?.(value);
    const radio = h("input", { type: "radio", name, value, checked: value === chosen, onchange });
    return h("label", radio, h("span", label));
  });
  return h("fieldset.field", h("legend", legend), h(classes, radios));
}

/** Returns null if the input is blank or absent, and throws a `Failure` if its number is unusable.
 * @param {HTMLInputElement | undefined} input @param {Limits} [limits] */
export function readNumber(input, { least = 0, most = 1e9, whole } = {}) {
  const value = input ? parseNumber(input.value, { whole }) : null;
  if (Number.isNaN(value)) throw new Failure(say("notANumber"), 422, input?.name);
  if (value !== null && (value < least || value > most)) {
    const range = { low: formatNumber(least), high: formatNumber(most) };
    throw new Failure(say("outOfRange", range), 422, input?.name);
  }
  return value;
}

/** A form that ignores further taps while it saves, and shows a failure beside the input at fault.
 * @param {(inputs: Inputs) => Promise<unknown>} save @param {Child[]} content */
export function form(save, ...content) {
  const element = h("form", content);
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (element.hasAttribute("aria-busy")) return;
    element.setAttribute("aria-busy", "true");
    element.querySelector(".error")?.remove();
    try {
      await save(/** @type {HTMLFormControlsCollection & Inputs} */ (element.elements));
    } catch (error) {
      showError(element, error);
    }
    element.removeAttribute("aria-busy");
  });
  return element;
}

/** @param {HTMLFormElement} element @param {unknown} error */
function showError(element, error) {
  const name = (error instanceof Failure && error.input) || "";
  const cause = element.querySelector(`[name="${CSS.escape(name)}"]`);
  const message = h("p.error", { role: "alert" }, explain(error));
  (cause?.closest(".field, .point") ?? element).append(message);
  if (!cause) element.querySelector(".dock")?.before(message);
  cause?.closest("details")?.setAttribute("open", "");
  message.scrollIntoView({ block: "center" });
}

export const saveButton = (label = say("save")) => h("button.button.primary", label);
