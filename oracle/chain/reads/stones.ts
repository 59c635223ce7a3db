import type { Policy } from "../../evidence/policy.js";
import { decodePolicy } from "../../evidence/signed.js";
import type { AtBlock, ReadClient } from "../client.js";
import type { StoneStructOutput } from "../generated/contracts/Registry.js";
import { numberOrNone, textOf } from "./decode.js";

/** Times here and in the other reads are seconds since 1970, by the chain's clock. */
export interface Stone {
  readonly id: number;
  readonly label: string;
  /** As declared for the rough. Nothing checks it. */
  readonly origin: string;
  readonly weightUg: number;
  readonly referenceHash: string;
  readonly referenceCid: string;
  readonly policy: Policy;
  readonly registrar: string;
  readonly registeredAt: number;
  readonly registeredBlock: number;
  readonly parentId?: number;
  /** A stone with children is retired. */
  readonly childIds: readonly number[];
}

export async function readStone(client: ReadClient, stoneId: number, at: AtBlock = {}): Promise<Stone> {
  return decodeStone(await client.contracts.registry.stoneOf(stoneId, at));
}

export function decodeStone(stone: StoneStructOutput): Stone {
  const { description } = stone;
  return {
    id: Number(stone.id),
    label: textOf(description, "label"),
    origin: textOf(stone, "origin"),
    weightUg: Number(description.weightUg),
    referenceHash: description.referenceHash,
    referenceCid: textOf(description, "referenceCid"),
    policy: decodePolicy(description.policy),
    registrar: stone.registrar,
    registeredAt: Number(stone.registeredAt),
    registeredBlock: Number(stone.registeredBlock),
    parentId: numberOrNone(stone.parentId),
    childIds: Array.from({ length: Number(stone.childCount) }, (_, place) => Number(stone.firstChildId) + place),
  };
}
