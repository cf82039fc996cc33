// The editor of an equaliser or a filter: bands to drag on the response curve, over the live spectrum.

import { bandName, bandParameters, isHidden, withShape } from "../core/bands.js";
import { card, div, fill, h } from "../core/dom.js";
import { AXES, BAND_COLOURS, BANDS, COLOURS, SHAPE_LABELS } from "../core/editors.js";
import { withIcon } from "../core/icons.js";
import { tr } from "../core/language.js";
import { quantity } from "../core/readouts.js";
import { Handles } from "../graphs/handles.js";
import { beforeAndAfter, coloured, Plot, shareOf, valueAt } from "../graphs/plot.js";
import { showSpectra } from "../graphs/traces.js";
import { control, knob } from "../pages/parameters.js";
import { button, needs } from "../widgets/buttons.js";
import { bandResponseDb } from "./curves.js";

/** @import { Band } from "../core/editors.js" */
/** @import { Handle } from "../graphs/handles.js" */
/** @import { Edited } from "./edited.js" */
/** @typedef {Band & { number: number }} Shown A band with its current shape (see `withShape`), and its index. */

const CURVE_STEPS = 240;
const SHAPES = Object.keys(SHAPE_LABELS);

/** @param {number} number */
const colourOf = (number) => BAND_COLOURS[number % BAND_COLOURS.length] ?? COLOURS.after;

/** @param {number} db */
const inTenths = (db) => Math.round(10 * db) / 10;

/** @param {Edited} edited @param {Shown} band @returns {Handle} */
const handleOf = ({ value }, band) => ({
  label: tr("{name} handle", { name: band.label ? tr(band.label) : tr("Band {number}", { number: band.number + 1 }) }),
  colour: colourOf(band.number),
  place: () => [value(band.hz), band.db ? value(band.db) : 0],
  moved: (hz, db) => ({
    [band.hz]: hz,
    ...(band.db && { [band.db]: inTenths(db) }),
    ...(band.switch && { [band.switch]: 1 }),
  }),
  width: band.q,
  mark: band.mark,
});

/** @param {Edited} edited @param {Band} band */
function typeChooser(edited, band) {
  const options = Object.entries(SHAPE_LABELS).map(([shape, label], value) =>
    h("option", { value, selected: shape === band.shape }, value ? tr(label) : tr("Remove")),
  );
  const onchange = () => edited.set({ [band.type]: Number(chooser.value) });
  /** @type {HTMLSelectElement} */
  const chooser = h("select", { "aria-label": tr("Type"), onchange }, ...options.slice(1), options[0]);
  return needs("set_parameters", chooser);
}

/** @param {Edited} edited @param {Shown} band */
function controlsOf(edited, band) {
  const { track, id, parameter } = edited;
  const labels = { [band.hz]: tr("Frequency"), [band.db]: tr("Gain"), [band.q]: tr("Q") };
  const knobs = Object.entries(labels).flatMap(([name, label]) =>
    name ? knob(track, id, parameter(name), label) : [],
  );
  return [
    band.switch && control(track, id, parameter(band.switch)),
    band.type && typeChooser(edited, band),
    ...knobs.map((each) => coloured(each, colourOf(band.number))),
  ];
}

/** @param {Edited} edited */
export function bandsEditor(edited) {
  const [all, { value }] = [BANDS[edited.kind] ?? [], edited];
  const plot = new Plot(tr("Frequency response"), AXES.frequency, AXES.gain, beforeAndAfter());
  showSpectra(plot, edited.spectra);
  const chosenCurve = plot.trace(colourOf(0), { width: 1, fill: 0.22 });
  const curve = plot.trace(COLOURS.curve, { width: 2.2 });
  const [handles, chips, knobs] = [new Handles(edited, plot, []), div("chips"), div("knobs")];
  const inBands = new Set(all.flatMap(bandParameters));
  const others = edited.parameters.filter(({ name }) => !inBands.has(name));
  /** @type {Shown[]} */
  let shown = [];
  let [shapes, chosen] = ["", 0];

  function add(hz = 1000, db = 0) {
    const spare = all.find((band) => isHidden(withShape(band, value)));
    if (!spare) return;
    chosen = all.indexOf(spare);
    edited.set({ [spare.type]: SHAPES.indexOf("peak"), [spare.hz]: hz, [spare.db]: inTenths(db), [spare.q]: 1 });
  }

  function showChosen() {
    const band = shown[handles.chosen];
    chosen = band?.number ?? 0;
    chosenCurve.colour = colourOf(chosen);
    chosenCurve.changed();
    fill(
      knobs,
      ...(band ? controlsOf(edited, band) : []),
      ...others.map((each) => knob(edited.track, edited.id, each)),
    );
  }

  function showBands() {
    handles.chosen = Math.max(
      0,
      shown.findIndex(({ number }) => number === chosen),
    );
    handles.set(shown.map((band) => handleOf(edited, band)));
    const adder =
      shown.length < all.length &&
      needs(
        "set_parameters",
        button(withIcon("plus", tr("Add band")), () => add()),
      );
    fill(
      chips,
      ...shown.map(({ number }, place) =>
        coloured(
          button(null, () => handles.choose(place)),
          colourOf(number),
        ),
      ),
      adder,
    );
    showChosen();
  }

  function redraw() {
    // A band's own frequency is among the points, so that a narrow one is drawn to its full height.
    const steps = Array.from({ length: CURVE_STEPS + 1 }, (_, step) => valueAt(plot.xAxis, step / CURVE_STEPS));
    const frequencies = [...steps, ...shown.map((band) => value(band.hz))].sort((a, b) => a - b);
    const responses = shown.map((band) => bandResponseDb(band, value, frequencies, edited.rate));
    /** @param {number[][]} some */
    const sumOf = (some) =>
      frequencies.map((hz, n) =>
        plot.shares(
          hz,
          some.reduce((sum, each) => sum + (each[n] ?? 0), 0),
        ),
      );
    curve.show(sumOf(responses));
    chosenCurve.show(sumOf(responses.slice(handles.chosen, handles.chosen + 1)), shareOf(plot.yAxis, 0));
    handles.place();
    shown.forEach((band, place) => {
      const names = band.shape === "off" ? [band.switch] : [band.hz, band.db].filter(Boolean);
      const words = names.map((name) => quantity(edited.parameter(name), value(name))).join(" · ");
      chips.children[place]?.replaceChildren(bandName(band), h("span", { class: "detail" }, words));
      chips.children[place]?.setAttribute("aria-pressed", String(place === handles.chosen));
    });
  }

  handles.onDoubleClick = add;
  handles.onChosen = () => {
    showChosen();
    redraw();
  };
  edited.follow(plot.element, () => {
    const bands = all.map((band, number) => ({ ...withShape(band, value), number }));
    const before = shapes;
    [shown, shapes] = [bands.filter((band) => !isHidden(band)), bands.map(({ shape }) => shape).join()];
    if (shapes !== before) showBands();
    redraw();
  });
  return [div("graphs", plot.element), card(tr("Bands"), div("bands", chips, knobs))];
}
