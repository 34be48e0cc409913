// The overview's card of what must be ordered this week.
/** @import { Farm, OrderLine, Overview } from "../types.js" */
import { shortDate, today } from "../text/dates.js";
import { agentLabel } from "../text/labels.js";
import { formatMoney, formatNumber } from "../text/numbers.js";
import { joinWithDots, say, sayCount } from "../text/words.js";
import { h, hint } from "../ui/elements.js";
import { shareButton } from "../ui/feedback.js";

/** @param {Farm} farm @param {Overview} overview */
export function orderCard(farm, { order, summary }) {
  if (!order.length) return null;
  const firm = order.filter((line) => line.firm).map(describe);
  const likely = order.filter((line) => !line.firm).map(describe);
  const paragraphs = firm.map((parts) => parts.filter(Boolean).join("\n"));
  const message = [`${say("weeksOrder")} · ${farm.name}`, ...paragraphs].join("\n\n");
  return h(
    "section.card.order",
    h(".row", h("h2", say("weeksOrder")), firm.length > 0 && shareButton(".plain", message)),
    summary.awaiting_advice > 0 && hint(say("orderIncomplete")),
    firm.length > 0 && h("ul", firm.map(item)),
    likely.length > 0 &&
      h("details", { id: "likely" }, h("summary", say("ifConfirmed")), h("ul", likely.map(item))),
  );
}

/** @param {string[]} parts */
const item = ([name, amount, when]) =>
  h("li", h("strong", name), amount && h("p", amount), hint(when));

/** @param {OrderLine} line */
const describe = ({ system, agent, packs, insects, cost, fields, area, order_by: orderBy }) => [
  agentLabel(system, agent),
  joinWithDots(
    packs && sayCount("packs", packs, { count: formatNumber(packs) }),
    insects && say("individuals", { count: formatNumber(insects) }),
    cost && formatMoney(cost),
  ),
  joinWithDots(
    sayCount("fields", fields),
    area ? `${formatNumber(area)} ha` : say("areaMissing"),
    orderBy > today() ? say("orderBy", { date: shortDate(orderBy) }) : say("orderToday"),
  ),
];
