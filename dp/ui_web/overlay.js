// A badge for an OBS browser source. `?only=muted` shows it only while the voice is not getting out.

import { bind } from "./core/bind.js";
import { fill, h } from "./core/dom.js";
import { withIcon } from "./core/icons.js";
import { LOOKS } from "./core/looks.js";
import { session } from "./core/session.js";

const badge = h("p", { role: "status" });
const onlyMuted = new URLSearchParams(location.search).get("only") === "muted";
document.body.append(badge);
bind(
  badge,
  () => (session.online ? session.condition.word : "offline"),
  (word) => {
    fill(badge, withIcon(LOOKS[word].icon, LOOKS[word].title));
    badge.dataset.condition = word;
    badge.hidden = onlyMuted && word === "on air";
  },
);
session.start({ telemetry: false });
