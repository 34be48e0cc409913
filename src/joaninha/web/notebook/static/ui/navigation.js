// Moves between screens. Each screen has an address after the "#", so Back works as usual.
import { kept } from "../store/database.js";
import { joinFarm } from "../store/farms.js";
import { say } from "../text/words.js";
import { draw, drawStatus, setStatusError } from "./display.js";
import { byId, fill, h } from "./elements.js";
import { explain } from "./feedback.js";
import { refresh } from "./refresh.js";

/** @param {{ id: string }} farm @param {string[]} rest */
export const farmPath = (farm, ...rest) => ["#/farm", farm.id, ...rest].join("/");

/** @param {{ id: string }} farm @param {{ id: string }} field @param {string[]} rest */
export const fieldPath = (farm, field, ...rest) => farmPath(farm, "field", field.id, ...rest);

/** With `replace`, the present screen leaves the history, as a form should once it is saved.
 * @param {string} address */
export function goTo(address, { replace = false } = {}) {
  // Going back keeps the previous screen from being in the history twice.
  if (replace && history.state?.from === address) return history.back();
  if (replace) history.replaceState({ from: history.state?.from }, "", address);
  else history.pushState({ from: location.hash }, "", address);
  openAddress();
}

/** @param {MouseEvent} event */
export function followClickedLink(event) {
  const target = /** @type {Element} */ (event.target);
  const address = target.closest("a")?.getAttribute("href");
  if (!address?.startsWith("#") || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  history.replaceState({ ...history.state, scrolled: scrollY }, "");
  goTo(address, { replace: target.matches(".back") });
}

/** @param {string} link */
export async function openFarmLink(link) {
  goTo(farmPath(await joinFarm(link)), { replace: true });
}

/** Show what the browser's address names. With no address, the last farm is opened. */
export async function openAddress() {
  const address = location.hash;
  setStatusError("");
  try {
    if (address.startsWith("#key=")) {
      // The key is taken out of the address, so that a bookmark or a copied address cannot leak it.
      history.replaceState(null, "", "#/");
      return await openFarmLink(address).catch((error) => offerLinkAgain(address, error));
    }
    const lastFarmId = address.length < 2 && (await kept.lastFarmId.get());
    if (lastFarmId) history.replaceState(null, "", farmPath({ id: lastFarmId }));
    await draw();
  } catch (error) {
    fill(byId("main"), h("p.error", say("notKept")));
    throw error;
  }
  await refresh();
}

/** Put a link that failed to open in the home screen's form, so that it can be tried again.
 * @param {string} address @param {unknown} error */
async function offerLinkAgain(address, error) {
  await draw({ force: true });
  const input = document.querySelector("[name=link]");
  if (input instanceof HTMLInputElement)
    input.value = location.origin + location.pathname + address;
  setStatusError(explain(error));
  await drawStatus();
}
