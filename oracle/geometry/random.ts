/** A stream of numbers that its seed fixes, bit for bit, on every machine. Not for keys or challenges. */
export interface Random {
  /** Uniform in `[low, high)`, by default `[0, 1)`. */
  uniform(low?: number, high?: number): number;
  /** Gaussian, with mean 0 and standard deviation 1. */
  normal(): number;
  /** Uniform over `0 .. below - 1`. */
  integer(below: number): number;
}

/** The golden ratio's fractional part, whose multiples spread over `[0, 1)` most evenly. */
export const GOLDEN_STEP = (Math.sqrt(5) - 1) / 2;

const WORD = 0x1_0000_0000;
const WARM_UP_WORDS = 16;

/** Doty-Humphrey's small fast counting generator, sfc32. The seed is any safe integer. */
export function seededRandom(seed: number): Random {
  const state = Int32Array.of(0x9e3779b9, seed, Math.floor(seed / WORD), 1);
  function word(): number {
    const sum = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + sum;
    return sum >>> 0;
  }
  function uniform(low = 0, high = 1): number {
    const fraction = ((word() >>> 11) * WORD + word()) / (Number.MAX_SAFE_INTEGER + 1);
    return low + fraction * (high - low);
  }
  for (let round = 0; round < WARM_UP_WORDS; round++) word();
  return { uniform, normal: () => polarNormal(uniform), integer: (below) => Math.floor(uniform() * below) };
}

/** Marsaglia's polar method. */
function polarNormal(uniform: Random["uniform"]): number {
  for (;;) {
    const x = uniform(-1, 1);
    const y = uniform(-1, 1);
    const square = x * x + y * y;
    if (square > 0 && square < 1) return x * Math.sqrt((-2 * logarithm(square)) / square);
  }
}

/** The natural logarithm on `(0, 1]` by its atanh series, because the built-in one differs between Node builds. */
function logarithm(value: number): number {
  let doublings = 0;
  let near = value;
  for (; near < Math.SQRT1_2; near *= 2) doublings++;
  const ratio = (near - 1) / (near + 1);
  let series = 0;
  for (let power = 21; power > 0; power -= 2) series = series * ratio * ratio + 1 / power;
  return 2 * ratio * series - doublings * Math.LN2;
}
