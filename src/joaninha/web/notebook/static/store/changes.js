// Puts the user's changes in the outbox, and shows entries as they will be once those are sent.
/** @import { Change, Entry, Farm, Field, Treatment, Visit } from "../types.js" */
import { SETUP } from "../setup.js";
import { outbox } from "./database.js";

/** @param {string} farmId @param {string} [fieldId] */
export const changesIn = async (farmId, fieldId) =>
  (await outbox.all()).filter((one) => one.farm === farmId && (!fieldId || one.field === fieldId));

/** @param {Change} change */
export const isUnsent = (change) => !change.sent;

/** The entries by id. An entry that the server does not have yet is marked `unsent`.
 * @param {Entry[]} entries @param {Change[]} changes */
export function withChanges(entries, changes) {
  const byId = new Map(entries.map((entry) => [entry.id, entry]));
  for (const { id, action, body, stored, refusal } of changes) {
    const before = byId.get(id);
    const content = body ? { ...before, ...body } : before;
    const now =
      stored ?? (content && { ...content, id, deleted: action === "delete", unsent: true });
    if (now) byId.set(id, { ...now, refusal: refusal ?? before?.refusal });
  }
  return byId;
}

/** When this returns, the change is on the phone's disk.
 * @param {Farm} farm @param {Field} field
 * @param {Pick<Change, "list" | "id" | "action" | "body">} change */
async function queue(farm, field, change) {
  const fieldName = field.settings.name;
  await outbox.put({ farm: farm.id, field: field.id, fieldName, lang: SETUP.lang, ...change });
  navigator.storage?.persist?.();
  navigator.serviceWorker?.ready.then(sendInBackground).catch(() => {});
}

/** Chrome wakes the service worker when the signal returns, even if the app is closed.
 * @param {ServiceWorkerRegistration & { sync?: { register(tag: string): unknown } }} worker */
const sendInBackground = (worker) => worker.sync?.register("outbox");

/** @param {Visit | Treatment} content */
const listOf = (content) => (content.counts ? "visits" : "events");

/** Correct `entry`, or add a new entry under `newId` if there is none to correct.
 * @param {Farm} farm @param {Field} field @param {Entry | undefined} entry
 * @param {string} newId @param {Visit | Treatment} body */
export async function saveEntry(farm, field, entry, newId, body) {
  const [list, id] = /** @type {const} */ ([listOf(body), entry?.id ?? newId]);
  const system = entry?.system ?? field.settings.system;
  const add = () => queue(farm, field, { list, id, action: "add", body: { ...body, system } });
  if (!entry) return add();
  const waiting = (await changesIn(farm.id, field.id)).filter((one) => one.id === id && !one.sent);
  if (!waiting[0]?.refusal) {
    // A waiting change may already have reached the server, which would have raised the revision.
    const revision = waiting.length ? null : entry.revision;
    return queue(farm, field, { list, id, action: "correct", body: { ...body, revision } });
  }
  // The server stored nothing of a change that it refused, so that change can be replaced.
  if (waiting[0].action === "add") await add();
  else await queue(farm, field, { list, id, action: "correct", body });
  for (const change of waiting) await outbox.drop(change);
}

/** @param {Farm} farm @param {Field} field @param {Entry} entry @param {boolean} deleted */
export function setEntryDeleted(farm, field, entry, deleted) {
  const action = deleted ? "delete" : "restore";
  return queue(farm, field, { list: listOf(entry), id: entry.id, action, body: undefined });
}

/** Let a refused change be sent again. After a conflict, it then overwrites the server's version.
 * @param {Change} change */
export function retryChange(change) {
  const { action, body, refusal } = change;
  const overwrites = body && action === "correct" && refusal?.status === 409;
  return outbox.put({
    ...change,
    refusal: null,
    body: overwrites ? { ...body, revision: null } : body,
  });
}

/** Discard a change, and the later changes to the same entry, which build on it.
 * @param {Change} change @param {Change[]} waiting */
export async function discardChange({ id, number }, waiting) {
  for (const one of waiting) if (one.id === id && one.number >= number) await outbox.drop(one);
}
