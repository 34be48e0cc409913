// Starts the notebook. No other module of the page draws or listens when it is loaded.
import { keepInstallOffer } from "./screens/farm_menu.js";
import { screenAt } from "./screens/routes.js";
import { setSignal } from "./store/server.js";
import { draw, startDisplay } from "./ui/display.js";
import { followClickedLink, openAddress } from "./ui/navigation.js";
import { refresh } from "./ui/refresh.js";

document.addEventListener("click", followClickedLink);
document.addEventListener("visibilitychange", () => document.hidden || refresh());
addEventListener("popstate", openAddress);
addEventListener("beforeinstallprompt", keepInstallOffer);
addEventListener("online", () => {
  setSignal(true);
  refresh();
});
addEventListener("offline", () => {
  setSignal(false);
  draw();
});

history.scrollRestoration = "manual";
// The server has saved any ?lang= in a cookie, so the address no longer needs it.
if (location.search) history.replaceState(history.state, "", location.pathname + location.hash);
setSignal(navigator.onLine);
navigator.serviceWorker?.register("worker.js").catch(() => {});
startDisplay(screenAt);
openAddress();
