// The plugin as the frame knows it, and the `pluginModel` that a template's script gets.

/** @import { Request, Start, Update } from "../template.js" */

const MOST_PROBLEMS = 10;

export class Model {
  /** @type {Map<number, (() => void)[]>} Redraw callbacks by parameter index. Those at -1 run only on updates. */
  #painters = new Map();
  /** @type {Map<number, number>} */
  #unsent = new Map();
  /** @type {Map<number, number> | null} */
  #unanswered = null;
  /** @type {Record<string, unknown>} */
  #listener = {};
  #problems = 0;

  /** @param {Start} start @param {(request: Request) => void} send */
  constructor(start, send) {
    this.start = start;
    this.facts = start.facts;
    this.send = send;
    this.parameters = start.names.map((_, place) => this.#parameterModel(place));
    this.pluginModel = this.#pluginModel();
  }

  /** Returns a parameter's value: the one set here until dp answers, and then dp's. @param {number} place */
  value(place) {
    return this.#unsent.get(place) ?? this.#unanswered?.get(place) ?? this.facts.values[place] ?? 0;
  }

  /** @param {number} place */
  canSet(place) {
    return this.facts.enabled && place >= 0;
  }

  /** @param {number} place @param {number} value */
  set(place, value) {
    if (!Number.isFinite(value)) throw new TypeError("a parameter's value is a number from 0 to 1");
    const within = Math.min(1, Math.max(0, value));
    if (!this.canSet(place) || within === this.value(place)) return;
    this.#unsent.set(place, within);
    for (const paint of this.#painters.get(place) ?? []) paint();
    queueMicrotask(() => this.#flush());
  }

  /** Calls `paint` now, and whenever that parameter may look different. @param {number} place @param {() => void} paint */
  watch(place, paint) {
    if (!this.#painters.get(place)?.push(paint)) this.#painters.set(place, [paint]);
    paint();
  }

  /** @param {Update} update */
  take({ facts, answered }) {
    const before = this.facts;
    this.facts = facts;
    if (answered) this.#unanswered = null;
    if (!facts.enabled) this.#unsent.clear();
    this.#flush();
    for (const painters of this.#painters.values()) for (const paint of painters) paint();
    this.parameters.forEach((parameter, place) => {
      const [value, text] = [facts.values[place], facts.texts[place]];
      if (value !== before.values[place] || text !== before.texts[place]) {
        this.tell("parameterChanged", parameter, value, text);
      }
    });
    if (facts.active !== before.active) this.tell("activeChanged", facts.active);
    if (facts.bypassed !== before.bypassed) this.tell("bypassChanged", facts.bypassed);
    if (facts.name !== before.name) this.tell("nameChanged", facts.name);
  }

  /** @param {string} method @param {...unknown} details */
  tell(method, ...details) {
    const listener = this.#listener[method];
    if (typeof listener === "function") this.attempt(() => listener.apply(this.#listener, details));
  }

  /** Runs template code and reports any error, so that the controls go on working. @param {() => void} work */
  attempt(work) {
    try {
      work();
    } catch (error) {
      this.complain(error);
    }
  }

  /** @param {unknown} error */
  complain(error) {
    if (this.#problems++ < MOST_PROBLEMS) this.send({ type: "problem", text: String(error) });
  }

  #flush() {
    if (this.#unanswered || !this.#unsent.size) return;
    [this.#unanswered, this.#unsent] = [this.#unsent, new Map()];
    this.send({ type: "set", values: [...this.#unanswered] });
  }

  /** @param {number} index */
  #parameterModel(index) {
    const model = this;
    const { template, names, places } = this.start;
    const listed = template.parameters[places.indexOf(index)];
    return {
      index,
      name: names[index],
      ref: listed?.ref ?? null,
      steps: listed?.steps ?? [],
      get value() {
        return model.value(index);
      },
      set value(value) {
        model.set(index, value);
      },
      get valueText() {
        return model.facts.texts[index];
      },
      setValue: (/** @type {number} */ value) => model.set(index, value),
    };
  }

  #pluginModel() {
    const model = this;
    const { id, template, names, places } = this.start;
    return {
      id,
      parameters: [...this.parameters],
      get name() {
        return model.facts.name;
      },
      get active() {
        return model.facts.active;
      },
      get bypassed() {
        return model.facts.bypassed;
      },
      get enabled() {
        return model.facts.enabled;
      },
      /** @param {string | number} key A ref, a name or a number. */
      getParameter(key) {
        if (typeof key === "number") return model.parameters[key] ?? null;
        return (
          model.parameters[places[template.parameters.findIndex(({ ref }) => ref === key)] ?? names.indexOf(key)] ??
          null
        );
      },
      /** @param {Record<string, unknown> | null} listener */
      setExternalListener(listener) {
        model.#listener = listener ?? {};
      },
    };
  }
}
