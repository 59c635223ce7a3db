const CONFIDENCE = 0.95;

/** The one-sided Clopper-Pearson bound: the rate at which so few errors would be seen only one time in twenty. */
export function upperBound(errors: number, trials: number): number {
  let [low, high] = [errors / trials, 1];
  while (high - low > 1e-7) {
    const rate = (low + high) / 2;
    if (chanceOfAtMost(errors, trials, rate) > 1 - CONFIDENCE) low = rate;
    else high = rate;
  }
  return high;
}

function chanceOfAtMost(errors: number, trials: number, rate: number): number {
  let logTerm = trials * Math.log1p(-rate);
  let chance = 0;
  for (let seen = 0; seen <= errors; seen++) {
    chance += Math.exp(logTerm);
    logTerm += Math.log(((trials - seen) * rate) / ((seen + 1) * (1 - rate)));
  }
  return chance;
}
