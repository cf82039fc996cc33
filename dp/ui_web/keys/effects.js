// A sheet for a lane's effects: those that are always on its sound, and its hold effect's wet range.

import { rebuilt } from "../core/bind.js";
import { card, div, h } from "../core/dom.js";
import { LANE_EFFECTS, WET_RANGE } from "../core/faders.js";
import { icon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { quantity } from "../core/readouts.js";
import { session } from "../core/session.js";
import { actionButton, button, needs, segments, toggle } from "../widgets/buttons.js";
import { menu, sheet } from "../widgets/dialogs.js";
import { select } from "../widgets/forms.js";
import { typeableFader } from "../widgets/typed.js";

/** @import { AppState, Hold, LaneEffect, Parameter } from "../core/state.js" */

/** @param {AppState} state */
export const lanesOf = ({ setup: { profiles } }) =>
  profiles.all.find(({ name }) => name === profiles.chosen)?.lanes ?? [];

/** @param {AppState} state @param {string} lane */
const laneOf = (state, lane) => lanesOf(state).find(({ name }) => name === lane);

/** @param {string} kind */
const labelOf = (kind) => tr(session.state.catalogue[kind]?.label ?? kind);

/** @param {string} lane @param {number} index @param {Parameter} parameter */
function control(lane, index, parameter) {
  const { name, label, choices } = parameter;
  const value = (/** @type {AppState} */ state) =>
    laneOf(state, lane)?.effects[index]?.values[name] ?? parameter.default;
  const params = (/** @type {number} */ to) => ({ lane, index, values: { [name]: to } });
  if (choices.length) {
    const numbered = choices.map((words, number) => /** @type {[string, number]} */ ([tr(words), number]));
    return segments(tr(label), "set_lane_effect", numbered, value, params);
  }
  const display = (/** @type {number} */ now) => quantity(parameter, now);
  return typeableFader({ label: tr(label), scale: parameter, value, display, action: "set_lane_effect", params });
}

/** @param {string} lane @param {LaneEffect["kind"]} kind @param {number} index */
function effectCard(lane, kind, index) {
  const name = labelOf(kind);
  const small = (/** @type {string} */ label) => ({ class: "fixed narrow", "aria-label": label });
  const on = toggle(
    tr("On"),
    "set_lane_effect",
    (state) => !laneOf(state, lane)?.effects[index]?.bypassed,
    (wanted) => ({ lane, index, bypassed: !wanted }),
    { class: "fixed" },
  );
  const earlier = () => ({ lane, index, to: index - 1 });
  const up = actionButton(icon("arrow-up"), "set_lane_effect", earlier, small(tr("Move {name} up", { name })));
  const remove = actionButton(
    icon("x"),
    "remove_lane_effect",
    () => ({ lane, index }),
    small(tr("Remove {name}", { name })),
  );
  const parameters = session.state.catalogue[kind]?.parameters ?? [];
  return card(
    name,
    div("row", h("h2", {}, name), on, index > 0 && up, remove),
    ...parameters.map((each) => control(lane, index, each)),
  );
}

/** @param {string} lane */
function wetRange(lane) {
  const holdOf = (/** @type {AppState} */ state) => /** @type {Hold} */ (laneOf(state, lane)?.hold);
  const faders = WET_RANGE.map((scale) =>
    typeableFader({
      label: tr(scale.label),
      scale,
      value: (state) => holdOf(state)?.wet[scale.name] ?? scale.default,
      display: (value) => `${Math.round(value)}${scale.unit}`,
      action: "set_hold",
      params: (value, state) => ({
        lane,
        hold: { ...holdOf(state), wet: { ...holdOf(state).wet, [scale.name]: value } },
      }),
    }),
  );
  return card(tr("Hold effect"), h("h2", {}, tr("Hold effect")), ...faders);
}

/** @param {string} lane */
function adder(lane) {
  const title = tr("Add an effect");
  const kinds = select([
    ["", title],
    ...LANE_EFFECTS.map((kind) => /** @type {[string, string]} */ ([kind, labelOf(kind)])),
  ]);
  kinds.ariaLabel = title;
  kinds.addEventListener("change", () => {
    session.act("add_lane_effect", { lane, kind: /** @type {LaneEffect["kind"]} */ (kinds.value) });
    kinds.value = "";
  });
  return needs("add_lane_effect", kinds);
}

/** @param {string} lane */
function openLane(lane) {
  /** @param {AppState} state */
  const shape = (state) => ({
    kinds: laneOf(state, lane)?.effects.map(({ kind }) => kind) ?? [],
    holds: Boolean(laneOf(state, lane)?.hold),
  });
  const parts = rebuilt(div("stack"), shape, ({ kinds, holds }) => [
    holds && wetRange(lane),
    ...kinds.map((kind, index) => effectCard(lane, kind, index)),
  ]);
  sheet(lane, () => [parts, adder(lane)]);
}

export function openEffects() {
  menu(
    tr("Effects of which lane?"),
    lanesOf(session.state).map(({ name }) => button(name, () => openLane(name))),
  );
}
