// A field as this phone knows it: the server's last replies, with the outbox's changes applied.
/** @import { Change, Entry, Field, FieldSummary, Status, Visit } from "../types.js" */
import { SETUP } from "../setup.js";
import { byDate } from "../text/dates.js";
import { changesIn, withChanges } from "./changes.js";
import { kept } from "./database.js";

/** @param {Entry} entry @returns {entry is Visit & Status} */
export const isVisit = (entry) => Boolean(entry.counts);

/** @param {string} farmId @param {string} id @returns {Promise<Field | undefined>} */
export async function knownField(farmId, id) {
  const [list, detail, changes] = await Promise.all([
    kept.fieldList(farmId).get(),
    kept.fieldDetail(farmId, id).get(),
    changesIn(farmId, id),
  ]);
  const summary = list?.fields.find((one) => one.id === id);
  if (!list || !summary) return undefined;
  const seasons = [detail?.season, ...(detail?.earlier_seasons ?? [])];
  const live = seasons.flatMap((season) => season?.entries ?? []);
  const stored = [...live, ...(detail?.deleted_entries ?? [])];
  return {
    ...summary,
    detail,
    changes,
    stored,
    entries: withChanges(stored, changes),
    counting: list.countings[summary.counting],
    system: SETUP.systems[summary.settings.system],
    last_visit: latestVisit(summary, changes),
  };
}

/** @param {FieldSummary} field @param {Change[]} changes */
export function latestVisit({ last_visit: last }, changes) {
  const changed = [...withChanges([], changes).values()].filter(isVisit);
  const visits = changed.filter((visit) => !visit.strip && !visit.deleted);
  return [...(last ? [last] : []), ...visits].sort(byDate).at(-1);
}
