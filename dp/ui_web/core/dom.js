// Builds elements. Text is only ever text: nothing here parses markup.

/** @typedef {Node | string | null | undefined | false} Child */

const DOWNLOAD_MS = 60000;

/**
 * Creates an element. A function prop (`onclick`) is a listener, any other an attribute.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string | number | boolean | undefined | ((event: any) => void)>} [props]
 * @param {...Child} children
 */
export function h(tag, props = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(props)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  return fill(element, ...children);
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {...Child} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => child !== null && child !== undefined && child !== false));
  return element;
}

/** @param {string} classes @param {...Child} children */
export const div = (classes, ...children) => h("div", { class: classes }, ...children);

/** @param {string} title @param {...Child} children */
export const card = (title, ...children) => h("section", { class: "card", "aria-label": title }, ...children);

/** Saves a file on this device. @param {Blob} content @param {string} name */
export function download(content, name) {
  const href = URL.createObjectURL(content);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

/** Loads a style sheet of styles/, for a page that is imported when it is first opened. @param {string} name */
export function stylesheet(name) {
  return new Promise((done) => {
    document.head.append(
      h("link", { rel: "stylesheet", href: `/app/styles/${name}.css`, onload: done, onerror: done }),
    );
  });
}
