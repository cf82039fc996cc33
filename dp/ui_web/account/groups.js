// Groups and permissions, in the user's language.

import { tr } from "../core/language.js";

/** @type {Record<string, string>} */
const PERMISSIONS = { view: tr("view"), operate: tr("operate"), edit: tr("edit"), administer: tr("administer") };
const FIRST_GROUPS = ["viewers", "operators", "editors", "administrators"];

/** @param {string} name */
export const groupLabel = (name) => (FIRST_GROUPS.includes(name) ? tr(name) : name);

/** @param {string[]} permissions */
export const permissionList = (permissions) => permissions.map((name) => PERMISSIONS[name]).join(", ");
