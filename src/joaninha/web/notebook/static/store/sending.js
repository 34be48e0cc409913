// Sends the outbox to the server. The service worker uses this module too.
/** @import { Change, Entry, Farm } from "../types.js" */
import { kept, outbox } from "./database.js";
import { Failure, isTemporary, request } from "./requests.js";

/** @param {Farm} farm @param {Change} change @returns {Promise<Entry | null>} */
function sendChange(farm, { field, list, id, action, body, lang }) {
  const entries = `/fields/${field}/${list}`;
  const [method, path] = {
    add: ["POST", entries],
    correct: ["PUT", `${entries}/${id}`],
    delete: ["DELETE", `${entries}/${id}`],
    restore: ["POST", `${entries}/${id}/restore`],
  }[action];
  const content = action === "add" ? { ...body, id } : body;
  return request(farm, method, path, { body: content, query: { lang } });
}

async function sendInOrder() {
  // Once a change fails, later changes to the same entry must wait behind it.
  const heldBackIds = new Set();
  let temporaryFailure;
  for (const change of await outbox.all()) {
    if (change.refusal) heldBackIds.add(change.id);
    const farm = await kept.farm(change.farm).get();
    if (!farm) await outbox.drop(change);
    if (!farm || change.sent || heldBackIds.has(change.id)) continue;
    try {
      const stored = await sendChange(farm, change);
      // A hotspot may answer with JSON of its own, which is no acknowledgement.
      if (stored?.id !== change.id) throw new Failure();
      await outbox.put({ ...change, sent: true, stored });
    } catch (error) {
      if (!(error instanceof Failure && error.status)) throw error;
      // The server answered, so changes to other entries can still be sent.
      heldBackIds.add(change.id);
      const refusal = { message: error.message, status: error.status };
      if (isTemporary(error)) temporaryFailure = error;
      else await outbox.put({ ...change, refusal });
    }
  }
  if (temporaryFailure) throw temporaryFailure;
}

let lastSending = Promise.resolve();

/** Send the waiting changes in order, and reject if any of them should be tried again later.
 * Only one sender runs at a time. Where the browser has locks, this also holds across tabs. */
export function sendOutbox() {
  const sendAlone = async () =>
    navigator.locks ? navigator.locks.request("outbox", sendInOrder) : sendInOrder();
  lastSending = lastSending.then(sendAlone, sendAlone);
  return lastSending;
}
