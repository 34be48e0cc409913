// The changes that are still to be sent. The user decides what becomes of a refused change.
/** @import { Change } from "../types.js" */
import { discardChange, isUnsent, retryChange } from "../store/changes.js";
import { outbox } from "../store/database.js";
import { knownField } from "../store/fields.js";
import { shortDate } from "../text/dates.js";
import { joinWithDots, say } from "../text/words.js";
import { button, h, hint } from "../ui/elements.js";
import { fieldPath } from "../ui/navigation.js";
import { refresh } from "../ui/refresh.js";
import { entryLines } from "./entries.js";

export async function outboxScreen() {
  const waiting = (await outbox.all()).filter(isUnsent);
  const cards = await Promise.all(waiting.map((change) => changeCard(change, waiting)));
  return {
    title: say("toSend"),
    back: "#",
    dependsOn: waiting,
    content: waiting.length
      ? [hint(say("outboxNote")), cards, button(".button.primary", say("sendNow"), refresh)]
      : h("p.empty", say("allSent")),
  };
}

/** @param {Change} change @param {Change[]} waiting */
async function changeCard(change, waiting) {
  const { body, refusal, action } = change;
  const field = await knownField(change.farm, change.field);
  const onServer = field?.stored.find(({ id }) => id === change.id);
  const href = fieldPath({ id: change.farm }, { id: change.field });
  const retry = () => retryChange(change).then(refresh);
  const discard = () =>
    confirm(say("confirmDiscard")) && discardChange(change, waiting).then(refresh);
  return h(
    "article.card",
    h("h2", h("a", { href }, change.fieldName)),
    h("p", joinWithDots(say(`${action}Waits`), body && shortDate(body.date))),
    body && entryLines({ system: onServer?.system, ...body }),
    refusal?.status === 409 &&
      onServer &&
      h(".given", h("h3", say("onTheServer")), entryLines(onServer)),
    refusal && [
      h("p.error", refusal.message),
      h(
        ".actions",
        button(".button", say("sendAgain"), retry),
        button(".button.danger", say("discard"), discard),
      ),
    ],
  );
}
