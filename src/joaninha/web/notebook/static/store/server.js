// Asks the server on behalf of the screens, keeps its replies, and notes whether it can be reached.
/** @import { Farm, FieldDetail, FieldList, Overview } from "../types.js" */
import { SETUP } from "../setup.js";
import { today } from "../text/dates.js";
import { changesIn } from "./changes.js";
import { kept, outbox } from "./database.js";
import { isTemporary, request, statusOf } from "./requests.js";

/** The time allowed for a request that fits models or reads a sheet. */
export const SLOW_TIMEOUT_MS = 300_000;

let reachable = true;

export const hasSignal = () => reachable;

/** @param {boolean} value */
export function setSignal(value) {
  reachable = value;
}

/** @template Reply @param {{ id: string, key: string } | null} farm @param {string} method
 * @param {string} path @param {import("./requests.js").RequestOptions} [options]
 * @returns {Promise<Reply>} */
export async function askServer(farm, method, path, options) {
  try {
    const query = { lang: SETUP.lang, today: today() };
    /** @type {Reply} */
    const reply = await request(farm, method, path, { ...options, query });
    setSignal(true);
    return reply;
  } catch (error) {
    setSignal(Boolean(statusOf(error)));
    throw error;
  }
}

/** @template Reply @param {Farm} farm @param {string} path
 * @param {import("./database.js").Slot<Reply & { fetched: string }>} slot */
async function fetchAndKeep(farm, path, slot) {
  /** @type {Reply} */
  const reply = await askServer(farm, "GET", path);
  await slot.put({ ...reply, fetched: today() });
  return reply;
}

/** @param {Farm} farm @returns {Promise<Overview>} */
export const fetchOverview = (farm) => fetchAndKeep(farm, "", kept.overview(farm.id));

/** @param {Farm} farm @returns {Promise<FieldList>} */
export const fetchFieldList = (farm) => fetchAndKeep(farm, "/fields", kept.fieldList(farm.id));

/** A change that was sent leaves the outbox only here, once replies that include it are kept.
 * @param {Farm} farm @param {string} id @returns {Promise<FieldDetail>} */
export async function fetchField(farm, id) {
  const sent = (await changesIn(farm.id, id)).filter((change) => change.sent);
  const reply = await fetchAndKeep(farm, `/fields/${id}`, kept.fieldDetail(farm.id, id));
  await Promise.all([fetchOverview(farm), fetchFieldList(farm)]);
  for (const change of sent) await outbox.drop(change);
  return reply;
}

export async function fetchFieldsWithSentChanges() {
  const sent = (await outbox.all()).filter((change) => change.sent);
  for (const change of new Map(sent.map((one) => [one.farm + one.field, one])).values()) {
    const farm = await kept.farm(change.farm).get();
    try {
      if (farm) await fetchField(farm, change.field);
    } catch (error) {
      // A refusal, such as another farm's revoked link, does not concern the open screen.
      if (isTemporary(error)) throw error;
    }
  }
}
