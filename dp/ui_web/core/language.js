// Translation, from the window's catalogues. The catalogue loads before any module that imports this one runs.

/**
 * @typedef {object} Catalogue
 * @property {string} language
 * @property {Record<string, string>} texts
 * @property {Record<string, string[]>} plurals
 * @property {number[]} plural_forms
 * @property {string[]} templates
 */
/** @typedef {Record<string, string | number | undefined>} Values */

const STORED = "dp-language";
const FIELD = /\{(\w+)\}/g;
const NESTED_FIELDS = /(reason|problem|error|cause|advice|label|subject|side|role)$/;
const LISTED = /(^|, )([^,()]+?)(?= \(|,|$)/g;
const NUMBERED = /^(\w+ )(\d+)\b/;
const LONGEST_MESSAGE = 600;
/** @type {Catalogue} */
const ENGLISH = { language: "en", texts: {}, plurals: {}, plural_forms: [], templates: [] };

/** This browser's choice in Setup. Empty for the browser's own language, and where storage is forbidden. */
export function chosenLanguage() {
  try {
    return localStorage.getItem(STORED) ?? "";
  } catch {
    return "";
  }
}

/** @param {string} language */
export function chooseLanguage(language) {
  localStorage.setItem(STORED, language);
  location.reload();
}

/** @returns {Promise<Catalogue>} */
async function load() {
  const wanted = chosenLanguage() || navigator.languages.join(",");
  if (wanted.startsWith("en")) return ENGLISH;
  const response = await fetch(`/app/catalogue?languages=${encodeURIComponent(wanted)}`);
  return response.ok ? response.json() : ENGLISH;
}

const catalogue = await load().catch(() => ENGLISH);
const texts = new Map(Object.entries(catalogue.texts));
const patterns = catalogue.templates.map((template) => {
  const escaped = template.replace(/[.*+?^$()|[\]\\]/g, "\\$&");
  return { template, pattern: new RegExp(`^${escaped.replace(FIELD, "(?<$1>.*?)")}$`, "s") };
});
document.documentElement.lang = catalogue.language.replace("_", "-");

/** @param {string} text @param {Values} values */
const filled = (text, values) => text.replace(FIELD, (field, name) => String(values[name] ?? field));

/** Labels that differ only in their number, such as "Band 12 gain", share one entry. @param {string} english */
function lookUp(english) {
  const number = NUMBERED.exec(english)?.[2] ?? "";
  return texts.get(english) ?? texts.get(english.replace(NUMBERED, "$1{number}"))?.replace("{number}", number);
}

/**
 * Translates interface text, and fills its `{fields}`. A name that the user chose goes in a field.
 * @param {string} text @param {Values} [values]
 */
export function tr(text, values) {
  const translation = lookUp(text) ?? text;
  return values ? filled(translation, values) : translation;
}

/**
 * Like `tr`, in the plural form for `count`, which also fills `{count}`.
 * @param {string} one @param {string} many @param {number} count @param {Values} [values]
 */
export function trn(one, many, count, values = {}) {
  const form = catalogue.plural_forms[count < 100 ? count : 100 + (count % 100)] ?? 0;
  return filled(catalogue.plurals[one]?.[form] ?? (count === 1 ? one : many), { count, ...values });
}

/** @param {string} english @returns {string | undefined} */
function match(english) {
  const exact = lookUp(english);
  if (exact) return exact;
  for (const { template, pattern } of patterns) {
    const values = pattern.exec(english)?.groups;
    if (!values) continue;
    for (const [name, value] of Object.entries(values)) if (NESTED_FIELDS.test(name)) values[name] = trMessage(value);
    if (values.labels) values.labels = values.labels.replace(LISTED, (_, comma, label) => comma + tr(label));
    return tr(template, values);
  }
  return undefined;
}

/**
 * Translates a notice, a refusal or other English that dp has already filled in, as catalogue.py does.
 * @param {string} english @returns {string}
 */
export function trMessage(english) {
  if (!texts.size || english.length > LONGEST_MESSAGE) return english;
  const whole = match(english) ?? match(english.charAt(0).toLowerCase() + english.slice(1));
  if (whole !== undefined) return whole;
  const stop = english.indexOf(". ");
  if (stop < 0) return english.endsWith(".") ? `${trMessage(english.slice(0, -1))}.` : english;
  const first = english.slice(0, stop);
  return `${match(`${first}.`) ?? `${trMessage(first)}.`} ${trMessage(english.slice(stop + 2))}`;
}
