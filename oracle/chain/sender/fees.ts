import { formatUnits } from "ethers";
import { TransientError } from "../../errors.js";

/** In wei per gas. A chain without EIP-1559 has no base fee, and its tip is the whole gas price. */
export interface Market {
  baseFee: bigint | undefined;
  tip: bigint;
}

export type Fees =
  | { type: 2; maxFeePerGas: bigint; maxPriorityFeePerGas: bigint; gasPrice?: undefined }
  | { type: 0; gasPrice: bigint; maxFeePerGas?: undefined; maxPriorityFeePerGas?: undefined };

/** However often it is replaced, an offer stays within this multiple of the market: a halted chain must not drain a key. */
const MOST_TIMES_MARKET = 20n;

/** What to offer now: the market's price, and more than the `former` offer for the same nonce, within the cap. */
export function feesToOffer({ baseFee, tip }: Market, former?: Fees, cap?: bigint): Fees {
  const going = baseFee ?? tip;
  if (cap !== undefined && cap < going) {
    throw new TransientError(
      `Gas costs ${formatUnits(going, "gwei")} gwei, above the limit of ${formatUnits(cap, "gwei")}. ` +
        "Wait, or raise maxFeeGwei.",
    );
  }
  // Twice the base fee outlasts five full blocks, each of which raises it by an eighth.
  const fair = 2n * (baseFee ?? 0n) + tip;
  const ceiling = least(cap ?? fair * MOST_TIMES_MARKET, fair * MOST_TIMES_MARKET);
  const price = least(outbid(former?.maxFeePerGas ?? former?.gasPrice, fair), ceiling);
  if (baseFee === undefined) return { type: 0, gasPrice: price };
  return {
    type: 2,
    maxFeePerGas: price,
    maxPriorityFeePerGas: least(outbid(former?.maxPriorityFeePerGas, tip), price),
  };
}

/** Nodes take a replacement only if both of its fees rise by a tenth; a quarter gets there in fewer rounds. */
function outbid(former: bigint | undefined, market: bigint): bigint {
  const raised = former === undefined ? 0n : former + former / 4n + 1n;
  return raised > market ? raised : market;
}

function least(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}
