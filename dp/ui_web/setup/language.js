// This browser's language. The window has its own.

import { fill, h } from "../core/dom.js";
import { chooseLanguage, chosenLanguage, tr } from "../core/language.js";
import { field, section, select } from "../widgets/forms.js";

export function language() {
  const list = select([]);
  /** @param {Record<string, string>} names */
  function show(names) {
    const choices = Object.entries({ "": tr("As the browser"), ...names });
    fill(list, ...choices.map(([code, name]) => new Option(name, code, false, code === chosenLanguage())));
  }
  list.onchange = () => chooseLanguage(list.value);
  fetch("/app/languages")
    .then((response) => response.json())
    .then(show, () => show({}));
  const credit = h("p", { class: "note" }, tr("The translations are model-written."));
  return section("languages", tr("This browser"), field(tr("Language"), list), credit);
}
