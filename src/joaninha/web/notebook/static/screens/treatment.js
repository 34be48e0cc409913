// The form for a release or a spray. What was advised is filled in, so that one tap records it.
/** @import { Farm, Field, Status, Treatment } from "../types.js" */
import { isPestTotal } from "../counting/counts.js";
import { SETUP } from "../setup.js";
import { saveEntry } from "../store/changes.js";
import { today } from "../text/dates.js";
import { perUnit } from "../text/labels.js";
import { inputText } from "../text/numbers.js";
import { capitalise, say } from "../text/words.js";
import { h, newId } from "../ui/elements.js";
import {
  choices,
  entryDateField,
  form,
  labelled,
  noteField,
  numberInput,
  readNumber,
  saveButton,
} from "../ui/forms.js";
import { fieldPath, goTo } from "../ui/navigation.js";
import { deleteButton } from "./entries.js";

/** @param {Farm} farm @param {Field} field @param {string} kind
 * @param {Treatment & Status} [entry] The treatment to correct, if this is not a new one. */
export function treatmentScreen(farm, field, kind, entry) {
  const system = SETUP.systems[entry?.system ?? field.settings.system];
  const [isSpray, isRelease] = [kind === "spray", kind === "release"];
  const agents = system.agents.filter((one) => one.sold && (one.microbial ? isSpray : isRelease));
  /** @param {string | undefined} name */
  const agentNamed = (name) => agents.find((agent) => agent.name === name);
  const options = agents.map(({ name, label }) => [name, capitalise(label)]);
  if (entry?.agent && !agentNamed(entry.agent)) options.push([entry.agent, entry.agent]);
  options.push(["", say(isSpray ? "chemical" : "otherAgent")]);
  const suggested = agentNamed(field.advice?.agent) ?? (isRelease ? agents[0] : undefined);
  const chosen = (entry ? entry.agent : suggested?.name) ?? "";
  /** @param {string} name */
  const usualDose = (name) => field.settings.dose?.[name] ?? agentNamed(name)?.dose;
  const firstDose = entry ? entry.per_ha : usualDose(chosen);
  const dose = numberInput("per_ha", firstDose, { inputmode: "numeric" });
  const amount = numberInput("amount", entry?.amount);
  const agentLabel = say(isSpray ? "product" : "agent");
  const agentChoice = choices(agentLabel, "agent", options, chosen, ".options", (name) => {
    dose.value = inputText(usualDose(name));
  });
  const strip = h("input", { type: "checkbox", name: "strip", checked: entry?.strip });
  const hasStrip =
    entry?.strip ||
    [...field.entries.values()].some((one) => one.counts && one.strip && !one.deleted);
  const id = newId();
  /** @param {import("../ui/forms.js").Inputs} inputs */
  const save = async ({ date, agent, note }) => {
    await saveEntry(farm, field, entry, id, {
      date: date.value,
      kind,
      agent: agent?.value || null,
      per_ha: readNumber(dose, { least: 1, whole: true }),
      amount: readNumber(amount),
      pest_kill: entry?.pest_kill,
      enemy_kill: entry?.enemy_kill,
      strip: strip.checked,
      note: note.value,
    });
    goTo(fieldPath(farm, field), { replace: true });
  };
  const perSample = perUnit(system.ways.find(isPestTotal)?.unit);
  return {
    title: say(`${kind}Done`),
    subtitle: field.settings.name,
    back: fieldPath(farm, field),
    content: form(
      save,
      h(
        "section.card",
        entryDateField(entry?.date ?? today()),
        (isSpray || isRelease) && agentChoice,
        isRelease && [
          (system.open_field || entry?.per_ha) &&
            labelled(say("dose"), dose, { unit: perUnit("ha") }),
          (!system.open_field || entry?.amount) &&
            labelled(say("dose"), amount, { unit: perSample }),
        ],
        hasStrip && h(".options.field", h("label", strip, h("span", say("coveredStrip")))),
        noteField(entry?.note),
      ),
      entry && deleteButton(farm, field, entry),
      h(".dock", saveButton()),
    ),
  };
}
