import type { FlakyOracle } from "../load/flaky-oracle.js";
import type { SoakChain } from "./chain.js";

export interface PlannedFault {
  readonly name: string;
  /** It strikes once this share of the requests has ended. */
  readonly share: number;
  strike(): Promise<void>;
}

/** Stalls last some blocks. With blocks of 8 s, the RPC's outlasts the 30 s that the oracle waits for an answer. */
export function planFaults(chain: SoakChain, oracle: FlakyOracle, blockMs: number): PlannedFault[] {
  const at = (shares: number[], name: string, strike: () => Promise<void>) =>
    shares.map((share) => ({ name, share, strike }));
  return [
    // These come early because Anvil writes and reads its whole state, which later takes minutes.
    ...at([0.01], "chain restarted", () => chain.restart("SIGTERM")),
    ...at([0.02], "chain killed, and back at its last saved block", () => chain.restart("SIGKILL")),
    ...at([0.05, 0.17, 0.3, 0.42, 0.55, 0.67, 0.8, 0.92], "oracle killed", () => oracle.restart()),
    ...at([0.08, 0.36, 0.61, 0.95], "one block reorganised", () => chain.reorganise(1)),
    ...at([0.23, 0.74], "three blocks reorganised", () => chain.reorganise(3)),
    ...at([0.12, 0.7], "RPC stalled", () => oracle.stallRpc(4 * blockMs)),
    ...at([0.27, 0.86], "oracle frozen", () => oracle.freeze(2 * blockMs)),
    ...at([0.48, 0.83], "chain frozen", () => chain.freeze(2 * blockMs)),
  ].sort((a, b) => a.share - b.share);
}
