import { div } from "../core/dom.js";

export const page = () => div("stack");
