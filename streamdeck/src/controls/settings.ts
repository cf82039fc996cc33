/** Settings come from a page or an imported profile, so each is checked as it is read. */
export type Settings = Record<string, string | number | undefined>;

export function oneOf<Choice extends string>(value: unknown, choices: readonly [Choice, ...Choice[]]): Choice {
  return choices.find((choice) => choice === value) ?? choices[0];
}

export function wholeNumber(value: unknown, least: number, most: number, otherwise: number): number {
  const number = Number.parseInt(String(value), 10);
  return Number.isNaN(number) ? otherwise : Math.min(most, Math.max(least, number));
}

/** Returns the chosen effect's index. The settings count effects from 1, and dp from 0. */
export function effectIndex(settings: Settings): number {
  return wholeNumber(settings.effect, 1, 64, 1) - 1;
}

export function stepSize(settings: Settings, usualPercent: number): number {
  return wholeNumber(settings.step, 1, 25, usualPercent) / 100;
}
