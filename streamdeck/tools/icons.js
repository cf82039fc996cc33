// Draws the icons that src/icons.json lists, each as a glyph and a look.
const [BACKGROUND, PANEL, ACCENT, GREEN, RED] = ["#1E1E2E", "#2A2A40", "#6C63FF", "#4CAF50", "#E05050"];

// Strokes on a grid of 24.
const GLYPHS = {
  effect: "M2 12Q7 -2 12 12T22 12",
  input: "M9 5a3 3 0 0 1 6 0v6a3 3 0 0 1 -6 0zM5 11a7 7 0 0 0 14 0M12 18v4",
  output: "M3 9h4l6 -5v16l-6 -5h-4zM17 7q5 5 0 10",
  monitor: "M4 14v-2a8 8 0 0 1 16 0v2M4 14h3v6h-3zM17 14h3v6h-3z",
  receiver: "M2 12h13M11 8l4 4l-4 4M15 4h6v16h-6",
  stop: "M8 2h8l6 6v8l-6 6h-8l-6 -6v-8zM7 12h10",
  ring: "M4 12a8 8 0 0 1 16 0a8 8 0 0 1 -16 0z",
  disc: "M3 12a9 9 0 0 1 18 0a9 9 0 0 1 -18 0zM9 9h6v6h-6zM11 11h2v2h-2z",
  list: "M4 6h16M4 12h16M4 18h16",
  play: "M7 4l13 8l-13 8z",
  next: "M5 5l7 7l-7 7M13 5l7 7l-7 7",
  gauge: "M3 18a10 10 0 1 1 18 0M12 15l5 -6",
  warning: "M12 3l10 18h-20zM12 10v4M12 17v1",
  knob: "M3 12a9 9 0 0 1 18 0a9 9 0 0 1 -18 0zM12 12l4 -5",
  dash: "M6 12h12",
  unplugged: "M1 12h4M5 7h4v10h-4zM15 7h4v10h-4zM19 12h4",
};
const SLASH = "M3 3l18 18";
const LOOKS = {
  plain: { ink: ACCENT },
  on: { ink: GREEN },
  off: { ink: RED, mark: SLASH },
  attention: { ink: RED },
  alarm: { ink: "#FFFFFF", ground: RED, mark: SLASH },
  dim: { ink: "#9090A8", ground: BACKGROUND },
};

const svg = (size, body) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${size}" height="${size}" viewBox="0 0 ${size} ${size}">${body}</svg>`;
const stroke = (path, ink, transform) =>
  `<path d="${path}" transform="${transform}" fill="none" stroke="${ink}" stroke-width="2" stroke-linecap="round" stroke-linejoin="round"/>`;

/** The lower half is left free for two lines of title. */
export function keyIcon(glyph, look) {
  const { ink, ground = PANEL, mark = "" } = LOOKS[look];
  const back = `<rect width="144" height="144" fill="${BACKGROUND}"/><rect x="4" y="4" width="136" height="136" rx="18" fill="${ground}"/>`;
  return svg(144, back + stroke(GLYPHS[glyph] + mark, ink, "translate(42 14) scale(2.5)"));
}

/** The glyph alone, for the strip over a dial. */
export function dialIcon(glyph, look) {
  const { ink, mark = "" } = LOOKS[look];
  return svg(48, stroke(GLYPHS[glyph] + mark, ink, "scale(2)"));
}

/** The application's list of actions wants white on nothing. */
export function listIcon(glyph) {
  return svg(48, stroke(GLYPHS[glyph], "#FFFFFF", "scale(2)"));
}
