export type Rgb = readonly [number, number, number];

/** Blue through white to orange: the two ends differ in hue for every common kind of colour blindness. */
const STOPS: readonly Rgb[] = [
  [30, 92, 168],
  [118, 172, 218],
  [246, 245, 242],
  [244, 172, 96],
  [196, 84, 16],
];

/** A facet that the scan did not reach. */
const UNMEASURED: Rgb = [176, 178, 184];
export const CLEAR: Rgb = [232, 238, 246];

export function deviationColour(deviation: number, range: number): Rgb {
  const place = ((Math.max(-1, Math.min(1, deviation / range)) + 1) / 2) * (STOPS.length - 1);
  const below = Math.min(Math.floor(place), STOPS.length - 2);
  const mix = (channel: number) =>
    Math.round(STOPS[below][channel] + (STOPS[below + 1][channel] - STOPS[below][channel]) * (place - below));
  return [mix(0), mix(1), mix(2)];
}

export function facetColour(shiftUm: number | null, rangeUm: number): Rgb {
  return shiftUm === null ? UNMEASURED : deviationColour(shiftUm, rangeUm);
}

export function css(colour: Rgb): string {
  return `rgb(${colour.join(" ")})`;
}

export const SCALE_GRADIENT = `linear-gradient(to right, ${STOPS.map(css).join(", ")})`;
