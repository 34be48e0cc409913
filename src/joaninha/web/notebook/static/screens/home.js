// The first screen: the farms on this phone, and the forms that start or join a farm.
import { SETUP } from "../setup.js";
import { keptFarms } from "../store/database.js";
import { mayEdit, startFarm } from "../store/farms.js";
import { say } from "../text/words.js";
import { h, hint } from "../ui/elements.js";
import { form, labelled, saveButton, textInput } from "../ui/forms.js";
import { farmPath, goTo, openFarmLink } from "../ui/navigation.js";

export async function homeScreen() {
  const farmLinks = (await keptFarms()).map((farm) => {
    const badge = !mayEdit(farm) && h("span.badge", say("viewOnly"));
    return h("a.card.row", { href: farmPath(farm) }, h("strong", farm.name), badge);
  });
  const name = textInput("name", "", { required: true, placeholder: say("farmExample") });
  const link = textInput("link", "", { required: true, maxlength: 500, inputmode: "url" });
  const start = async () => goTo(farmPath(await startFarm(name.value), "new-field"));
  const icon = h("img", { src: SETUP.icon, alt: "" });
  return {
    title: say("notebook"),
    content: [
      farmLinks.length
        ? [h("h2", say("yourFarms")), farmLinks]
        : h(".welcome", icon, h("h2", say("promise")), h("p", say("promiseMore"))),
      h(
        "section.card",
        h("h2", say("newFarm")),
        SETUP.noNewFarms
          ? hint(SETUP.noNewFarms)
          : form(start, labelled(say("farmName"), name), saveButton(say("start"))),
      ),
      h(
        "section.card",
        h("h2", say("haveLink")),
        form(
          () => openFarmLink(link.value),
          labelled(say("pasteLink"), link, { note: say("linkRecovery") }),
          h("button.button", say("open")),
        ),
      ),
      h(
        "p.foot",
        h("a", { href: "../" }, say("sheetPage")),
        h("a", { href: `?lang=${SETUP.otherLang}#/` }, SETUP.otherLangName),
      ),
    ],
  };
}
