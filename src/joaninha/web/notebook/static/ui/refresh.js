// Keeps the phone and the server in step while the app is open.
import { Failure, isTemporary, statusOf } from "../store/requests.js";
import { sendOutbox } from "../store/sending.js";
import { fetchFieldsWithSentChanges, setSignal } from "../store/server.js";
import { say } from "../text/words.js";
import { draw, setStatusError, shownScreen } from "./display.js";

const RETRY_MS = 15_000;
const FIRST_POLL_MS = 2000;

let nextRefresh = 0;

/** Send the outbox and fetch what the screen shows. A temporary failure is tried again later. */
export async function refresh() {
  clearTimeout(nextRefresh);
  let wait = 0;
  try {
    await sendOutbox().catch((error) => {
      setSignal(Boolean(statusOf(error)));
      throw error;
    });
    if (await shownScreen().refresh?.()) {
      // The longer a screen has been waiting for advice, the less often the server is asked.
      wait = Math.min(FIRST_POLL_MS + (Date.now() - shownScreen().since) / 10, RETRY_MS);
    }
    await fetchFieldsWithSentChanges();
    setStatusError("");
  } catch (error) {
    setStatusError(error instanceof Failure ? error.message : say("notKept"));
    if (isTemporary(error)) wait = RETRY_MS;
  }
  clearTimeout(nextRefresh);
  if (wait) nextRefresh = setTimeout(() => document.hidden || refresh(), wait);
  await draw();
}
