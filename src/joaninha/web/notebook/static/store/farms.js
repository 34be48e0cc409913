// How a farm and its key get onto this phone, and how they are removed from it.
/** @import { Farm, Overview, Role } from "../types.js" */
import { say } from "../text/words.js";
import { changesIn, retryChange } from "./changes.js";
import { dropKeptRecords, kept, outbox } from "./database.js";
import { Failure, statusOf } from "./requests.js";
import { askServer } from "./server.js";

/** @param {Farm} farm */
export const mayEdit = (farm) => farm.role === "edit";

/** @param {string} name */
export async function startFarm(name) {
  /** @type {{ id: string, name: string, keys: Record<Role, string> }} */
  const { keys, ...farm } = await askServer(null, "POST", "", { body: { name } });
  await kept.farm(farm.id).put({ ...farm, role: "edit", key: keys.edit, viewKey: keys.view });
  return farm;
}

/** Keep the key in a farm's link, and return the farm. @param {string} link */
export async function joinFarm(link) {
  const [, key, id] = link.trim().match(/(?:key=|^)((\w+)\.[\w-]{20,})/) ?? [];
  if (!key) throw new Failure(say("notALink"), 422, "link");
  const known = await kept.farm(id).get();
  // People reopen the app from the message that brought the link, which must work with no signal.
  if (known?.key === key) return known;
  /** @type {Overview} */
  const { name, role } = await askServer({ id, key }, "GET", "");
  // Opening the link to view must not replace a working key to edit.
  const staysEditor = known && mayEdit(known) && role === "view" && (await keyStillWorks(known));
  const farm = staysEditor ? { ...known, viewKey: key } : { ...known, id, name, role, key };
  await kept.farm(id).put(farm);
  // Changes that were refused because of the old key can now be sent.
  for (const change of await changesIn(id)) {
    if (change.refusal && [401, 403].includes(change.refusal.status)) await retryChange(change);
  }
  return farm;
}

/** @param {Farm} farm */
const keyStillWorks = (farm) =>
  askServer(farm, "GET", "").then(
    () => true,
    (error) => statusOf(error) !== 401,
  );

/** The farm stays on the server, but its unsent changes are lost. @param {Farm} farm */
export async function forgetFarm(farm) {
  for (const change of await changesIn(farm.id)) await outbox.drop(change);
  await dropKeptRecords(farm.id);
}
