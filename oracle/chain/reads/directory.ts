import type { AtBlock, ReadClient } from "../client.js";
import { type Role, rolesOf } from "../enums.js";
import { allPages, numberOrNone, textOf } from "./decode.js";

export interface Actor {
  readonly address: string;
  readonly name: string;
  readonly roles: readonly Role[];
}

export interface Scanner {
  readonly address: string;
  readonly name: string;
  readonly enrolledAt: number;
  readonly revokedAt?: number;
}

export async function readActors({ contracts }: ReadClient, at: AtBlock = {}): Promise<Actor[]> {
  const actors = await allPages((offset, limit) => contracts.directory.actors(offset, limit, at));
  return actors.map((actor) => ({ address: actor.account, name: textOf(actor, "name"), roles: rolesOf(actor.roles) }));
}

/** Revoked scanners too. */
export async function readScanners({ contracts }: ReadClient, at: AtBlock = {}): Promise<Scanner[]> {
  const scanners = await allPages((offset, limit) => contracts.directory.scanners(offset, limit, at));
  return scanners.map((scanner) => ({
    address: scanner.key,
    name: textOf(scanner, "name"),
    enrolledAt: Number(scanner.enrolledAt),
    revokedAt: numberOrNone(scanner.revokedAt),
  }));
}
