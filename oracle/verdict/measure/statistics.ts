/** The most often that any one test may fail a genuine scan whose errors are as the policy states. */
const FALSE_ALARM = 1e-6;
/** The most often that a thin scan of a twin may pass for the stone, in any one of the turns that its cut allows. */
const MISS = 1e-5;

/** The natural logarithm of a number from 1 up, by the four operations alone, because `Math.log` may differ between Node builds. */
function logarithm(value: number): number {
  let mantissa = value;
  let halvings = 0;
  for (; mantissa > 2; halvings++) mantissa /= 2;
  // ln m = 2·artanh(r) with r = (m - 1)/(m + 1) <= 1/3, so twenty terms reach double precision.
  const ratio = (mantissa - 1) / (mantissa + 1);
  let sum = 0;
  for (let odd = 1, power = ratio; odd < 40; odd += 2, power *= ratio * ratio) sum += power / odd;
  return halvings * Math.LN2 + 2 * sum;
}

/**
 * The `z` that none of `count` standard normal errors passes on either side, but for a false alarm.
 * By Mills' ratio P(|Z| > z) <= sqrt(2/π)·exp(-z²/2)/z, which is below exp(-z²/2)/5 for z >= 4.
 */
export function normalLimit(count: number): number {
  return Math.sqrt(2 * logarithm(Math.max(count, 1) / (5 * FALSE_ALARM)));
}

/**
 * The level that Σ wᵢZᵢ² does not pass, but for a false alarm. By Chernoff's bound, for any t in (0, 1/(2·max w)),
 * P(Σ wᵢZᵢ² >= x) <= exp(-t·x)·Π(1 - 2·t·wᵢ)^(-1/2). Every t gives a safe level, so the best of a few is taken.
 */
export function squareSumLimit(weights: readonly number[], falseAlarm = FALSE_ALARM): number {
  const largest = weights.reduce((most, weight) => Math.max(most, weight), 0);
  const levels = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95].map((share) => {
    const t = share / (2 * largest);
    const logProduct = sum(weights.map((weight) => logarithm(1 / (1 - 2 * t * weight))));
    return (logarithm(1 / falseAlarm) + logProduct / 2) / t;
  });
  return Math.min(...levels);
}

/** The level that Σ wᵢZᵢ² stays above, but for a miss: P(Σ wᵢZᵢ² <= x) <= exp(t·x)·Π(1 + 2·t·wᵢ)^(-1/2) for any t > 0. */
export function squareSumFloor(weights: readonly number[]): number {
  const largest = weights.reduce((most, weight) => Math.max(most, weight), 0);
  if (largest === 0) return 0;
  const levels = [0.5, 1, 1.5, 2, 3, 4, 6, 10, 20].map((multiple) => {
    const t = multiple / (2 * largest);
    const logProduct = sum(weights.map((weight) => logarithm(1 + 2 * t * weight)));
    return (logProduct / 2 - logarithm(1 / MISS)) / t;
  });
  return Math.max(0, ...levels);
}

/**
 * The level that χ²(k)/k stays above, but for the given chance. With a = k/2 and x = a·level below a, the series of
 * the incomplete gamma function and Stirling's bound give P <= (x/a)^a · e^(a-x) / (√(2πa) · (1 - x/(a+1))).
 */
export function meanSquareFloor(degreesOfFreedom: number, chance: number): number {
  const a = degreesOfFreedom / 2;
  const signedLog = (value: number) => (value < 1 ? -logarithm(1 / value) : logarithm(value));
  const constant = signedLog(2 * Math.PI * a) / 2 + signedLog(chance);
  let [low, high] = [1e-15, 1];
  for (let halving = 0; halving < 24; halving++) {
    const level = Math.sqrt(low * high);
    if (a * (signedLog(level) + 1 - level) - signedLog(1 - (a * level) / (a + 1)) < constant) low = level;
    else high = level;
  }
  return low;
}

/** The median of χ²(k)/k, by the Wilson-Hilferty approximation. */
export function medianOfMeanSquare(degreesOfFreedom: number): number {
  return cube(1 - 2 / (9 * degreesOfFreedom));
}

/** The value that the given share of the others lie below, or 0 when there are none. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = new Float64Array(values).sort();
  return sorted[Math.floor(share * (sorted.length - 1) + 0.5)] ?? 0;
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** The standard deviation of errors about zero, as the middle one of them tells it, so that wild ones do not count. */
export function robustSpread(errors: ArrayLike<number>): number {
  return 1.4826 * median(new Float64Array(errors).map(Math.abs));
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function square(value: number): number {
  return value * value;
}

export function cube(value: number): number {
  return value * value * value;
}
