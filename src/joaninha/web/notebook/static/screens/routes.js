// Finds the screen for an address such as #/farm/ID/field/ID/count.
import { kept } from "../store/database.js";
import { mayEdit } from "../store/farms.js";
import { knownField } from "../store/fields.js";
import { farmMenuScreen } from "./farm_menu.js";
import { fieldScreen } from "./field.js";
import { fieldFormScreen } from "./field_form.js";
import { homeScreen } from "./home.js";
import { outboxScreen } from "./outbox.js";
import { overviewScreen } from "./overview.js";
import { treatmentScreen } from "./treatment.js";
import { visitScreen } from "./visit.js";

/** An address that is unknown, or that the farm's key does not allow, gives the screen above it.
 * @param {string} address @returns {Promise<import("../ui/display.js").Screen>} */
export async function screenAt(address) {
  const [, place, farmId, part, fieldId, task, entryId] = address.split("/");
  if (place === "outbox") return outboxScreen();
  const farm = place === "farm" && (await kept.farm(farmId).get());
  if (!farm) return homeScreen();
  await kept.lastFarmId.put(farm.id);
  if (part === "links") return farmMenuScreen(farm);
  if (part === "new-field" && mayEdit(farm)) return fieldFormScreen(farm);
  const field = part === "field" && (await knownField(farm.id, fieldId));
  if (!field) return overviewScreen(farm);
  if (!mayEdit(farm)) return fieldScreen(farm, field);
  if (task === "edit") return fieldFormScreen(farm, field);
  const entry = field.entries.get(entryId);
  if (entry?.counts) return visitScreen(farm, field, false, entry);
  if (entry) return treatmentScreen(farm, field, entry.kind, entry);
  if (task === "count" || task === "strip") return visitScreen(farm, field, task === "strip");
  if (task === "release" || task === "spray") return treatmentScreen(farm, field, task);
  return fieldScreen(farm, field);
}
