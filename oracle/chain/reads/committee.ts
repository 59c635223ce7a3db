import type { AtBlock, ReadClient } from "../client.js";
import { numberOrNone } from "./decode.js";

export interface Oracle {
  readonly address: string;
  /** Whether its signatures count. */
  readonly active: boolean;
  readonly bondWei: bigint;
  /** For one that has left: the last moment at which one of its reports can be refuted. */
  readonly liableUntil?: number;
}

interface Committee {
  readonly quorum: number;
  readonly requiredBondWei: bigint;
  readonly disputeWindowSeconds: number;
  /** Those that have left stay listed until another takes their seat. */
  readonly oracles: readonly Oracle[];
}

export async function readCommittee({ contracts: { committee } }: ReadClient, at: AtBlock = {}): Promise<Committee> {
  const [quorum, requiredBondWei, disputeWindow, oracles] = await Promise.all([
    committee.quorum(at),
    committee.requiredBond(at),
    committee.disputeWindow(at),
    committee.oracles(at),
  ]);
  return {
    quorum: Number(quorum),
    requiredBondWei,
    disputeWindowSeconds: Number(disputeWindow),
    oracles: oracles.map(({ account, active, bond, liableUntil }) => ({
      address: account,
      active,
      bondWei: bond,
      liableUntil: active ? undefined : numberOrNone(liableUntil),
    })),
  };
}

/** What must still be posted before an account can be admitted. */
export async function lackingBondWei({ contracts: { committee } }: ReadClient, address: string): Promise<bigint> {
  const [required, { bond }] = await Promise.all([committee.requiredBond(), committee.oracleOf(address)]);
  return required > bond ? required - bond : 0n;
}

/** What a request and an appeal cost, and which matchers may report. Undefined on protocol 1, which has none of these. */
export async function readNewerTerms({ contracts: { registry, committee, appeals } }: ReadClient) {
  if (appeals === undefined) return undefined;
  const [requestFeeWei, appealBondWei, appealPeriod, oldest, newest] = await Promise.all([
    registry.requestFee(),
    appeals.appealBond(),
    appeals.appealPeriod(),
    committee.oldestMatcher(),
    committee.newestMatcher(),
  ]);
  const matchers = { oldest: Number(oldest), newest: Number(newest) };
  return { requestFeeWei, appealBondWei, appealPeriodSeconds: Number(appealPeriod), matchers };
}
