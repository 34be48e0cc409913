// The form for a field's crop, area and prices. A new field starts from the last one saved.
/** @import { Agent, CropSystem, Farm, Field, NumericSetting, Settings } from "../types.js" */
/** @import { Inputs, Limits } from "../ui/forms.js" */
import { kindOf } from "../counting/counts.js";
import { SETUP } from "../setup.js";
import { kept } from "../store/database.js";
import { Failure } from "../store/requests.js";
import { askServer, fetchField } from "../store/server.js";
import { perUnit } from "../text/labels.js";
import { inputText } from "../text/numbers.js";
import { capitalise, say } from "../text/words.js";
import { button, fill, foldedCard, h, hint, newId } from "../ui/elements.js";
import { reportingErrors, toast } from "../ui/feedback.js";
import {
  choices,
  dateField,
  form,
  labelled,
  numberInput,
  readNumber,
  saveButton,
  textInput,
} from "../ui/forms.js";
import { farmPath, fieldPath, goTo } from "../ui/navigation.js";
import { refresh } from "../ui/refresh.js";

/** The name and label of each crop system, with greenhouse crops last. */
export const SYSTEM_CHOICES = Object.entries(SETUP.systems)
  .sort(([, one], [, other]) => Number(other.open_field) - Number(one.open_field))
  .map(([name, { label }]) => [name, label]);

/** @param {Farm} farm @param {Field} [field] The field to edit, if this is not a new one. */
export async function fieldFormScreen(farm, field) {
  const last = await kept.lastSettings(farm.id).get();
  /** @type {Partial<Settings>} */
  const settings = field?.settings ?? { ...last, name: undefined, area: null };
  const id = field?.id ?? newId();
  const systemPart = h("div");
  /** Only the delivery time carries over to another crop system. @param {string} name */
  const drawSystemPart = (name) => {
    const carried = name === settings.system ? settings : { lead_time: settings.lead_time };
    fill(systemPart, systemInputs(SETUP.systems[name], carried));
  };
  if (settings.system) drawSystemPart(settings.system);
  /** @param {Inputs} inputs */
  const save = async (inputs) => {
    const body = readSettings(inputs);
    if (field) await askServer(farm, "PUT", `/fields/${id}`, { body });
    else await askServer(farm, "POST", "/fields", { body: { ...body, id } });
    await kept.lastSettings(farm.id).put(body);
    await fetchField(farm, id);
    goTo(fieldPath(farm, { id }), { replace: true });
  };
  const remove = async () => {
    await askServer(farm, "DELETE", `/fields/${id}`);
    goTo(farmPath(farm), { replace: true });
    toast(say("deleted"), () => restoreField(farm, id));
  };
  const name = textInput("name", settings.name, {
    required: true,
    placeholder: say("fieldExample"),
  });
  const town = textInput("municipality", settings.municipality, { placeholder: "Ijuí, RS" });
  return {
    title: say(field ? "editField" : "newField"),
    subtitle: field?.settings.name ?? farm.name,
    back: field ? fieldPath(farm, field) : farmPath(farm),
    content: form(
      save,
      h(
        "section.card",
        labelled(say("fieldName"), name),
        choices(
          say("cropAndPest"),
          "system",
          SYSTEM_CHOICES,
          settings.system,
          ".options",
          drawSystemPart,
        ),
        h(
          ".pairs",
          labelled(say("area"), numberInput("area", settings.area), { unit: "ha" }),
          dateField(say("sown"), "sown", settings.sown),
        ),
        field && hint(say("newSeasonNote")),
        labelled(say("municipality"), town),
      ),
      systemPart,
      field && button(".button.danger", say("deleteField"), reportingErrors(remove)),
      h(".dock", saveButton()),
    ),
  };
}

/** @param {Farm} farm @param {string} id */
export async function restoreField(farm, id) {
  await askServer(farm, "POST", `/fields/${id}/restore`);
  await refresh();
}

/** The inputs that depend on the crop system.
 * @param {CropSystem} system @param {Partial<Settings>} settings */
function systemInputs(system, settings) {
  /** @param {NumericSetting} name @param {string} word @param {string} [unit]
   * @param {number} [usual] */
  const input = (name, word, unit, usual) =>
    labelled(say(word), numberInput(name, settings[name], { placeholder: inputText(usual) }), {
      unit,
    });
  /** @param {"price" | "dose"} key @param {Agent} agent @param {string} unit
   * @param {number | null} [usual] */
  const agentInput = (key, { name, label }, unit, usual) => {
    const placeholder = inputText(usual);
    const element = numberInput(`${key}:${name}`, settings[key]?.[name], { placeholder });
    return labelled(capitalise(label), element, { unit });
  };
  const { needed, unit, label } = system.threshold;
  const ownLevel = settings.threshold && settings.threshold * (unit === "%" ? 100 : 1);
  const threshold = labelled(
    say("threshold"),
    numberInput("threshold", ownLevel, { required: needed }),
    {
      unit,
      note: say(needed ? "thresholdNeeded" : "thresholdNote", { what: label }),
    },
  );
  const loss = numberInput("loss_per_pest", settings.loss_per_pest && 100 * settings.loss_per_pest);
  const units = system.ways.map((way) => way.unit);
  const examinesPlants =
    units.includes("plant") || system.ways.some((way) => kindOf(way).measure === "infestation");
  const sold = system.agents.filter((agent) => agent.sold);
  const dosed = sold.filter((agent) => !agent.microbial);
  return [
    needed && h("section.card", threshold),
    sold.length > 0 &&
      foldedCard(
        "buying",
        say("buying"),
        input("lead_time", "leadTime", say("days")),
        h("h3", say("prices")),
        sold.map((agent) => agentInput("price", agent, "R$/ha")),
        input("crop_value", "cropValue", "R$/ha"),
        labelled(say("lossPerPest"), loss, { unit: "%", note: say("paysNote") }),
      ),
    foldedCard(
      "more",
      say("moreSettings"),
      !needed && threshold,
      input("temperature", "temperature", "°C", system.temperature),
      system.row_spacing && input("row_spacing", "rowSpacing", "m", system.row_spacing),
      input("plant_density", "plantDensity", perUnit("ha")),
      units.includes("leaf") || units.includes("shoot")
        ? input("leaves_per_m2", "leavesPerM2")
        : input("sample_area", "sampleArea", "m²"),
      examinesPlants &&
        input("plants_a_point", "plantsAPoint", "", system.open_field ? SETUP.usual.plants : 1),
      units.includes("ha") && input("metres_a_point", "metresAPoint", "m", SETUP.usual.metres),
      dosed.length > 0 && h("h3", say("labelDoses")),
      dosed.map((agent) => agentInput("dose", agent, perUnit("ha"), agent.dose)),
    ),
  ];
}

/** @param {Inputs} inputs @returns {Settings} */
function readSettings(inputs) {
  const system = SETUP.systems[inputs.system.value];
  if (!system) throw new Failure(say("chooseSystem"), 422, "system");
  /** @param {string} key @param {Limits} [limits] */
  const byAgent = (key, limits) =>
    Object.fromEntries(
      system.agents.flatMap(({ name }) => {
        const value = readNumber(inputs[`${key}:${name}`], limits);
        return value === null ? [] : [[name, value]];
      }),
    );
  const isShare = system.threshold.unit === "%";
  const threshold = readNumber(inputs.threshold, { least: 0.001, most: isShare ? 99 : 1e6 });
  const loss = readNumber(inputs.loss_per_pest, { most: 100 });
  const plants = readNumber(inputs.plants_a_point, { least: 1, most: 1000 });
  return {
    name: inputs.name.value,
    system: inputs.system.value,
    area: readNumber(inputs.area, { least: 0.001, most: 1e6 }),
    sown: inputs.sown.value || null,
    municipality: inputs.municipality.value,
    lead_time: readNumber(inputs.lead_time, { most: 60 }),
    price: byAgent("price"),
    dose: byAgent("dose", { least: 1, whole: true }),
    threshold: threshold && threshold / (isShare ? 100 : 1),
    temperature: readNumber(inputs.temperature, { least: 5, most: 40 }),
    row_spacing: readNumber(inputs.row_spacing, { least: 0.05, most: 15 }),
    plant_density: readNumber(inputs.plant_density, { least: 50, most: 1e8, whole: true }),
    sample_area: readNumber(inputs.sample_area, { least: 0.0001, most: 10_000 }),
    leaves_per_m2: readNumber(inputs.leaves_per_m2, { least: 1, most: 1e5, whole: true }),
    crop_value: readNumber(inputs.crop_value, { least: 1, whole: true }),
    loss_per_pest: loss ? loss / 100 : null,
    plants_a_point: plants && Math.round(plants),
    metres_a_point: readNumber(inputs.metres_a_point, { least: 0.1, most: 1000 }),
  };
}
