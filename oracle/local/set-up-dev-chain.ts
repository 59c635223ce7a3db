import { admitOracle } from "../chain/actions/admit-oracle.js";
import { enrolScanner } from "../chain/actions/enrol-scanner.js";
import { removeOracle } from "../chain/actions/remove-oracle.js";
import { setActor } from "../chain/actions/set-actor.js";
import { setQuorum } from "../chain/actions/set-quorum.js";
import type { Client } from "../chain/client.js";
import { ROLES, type Role } from "../chain/enums.js";
import { readCommittee } from "../chain/reads/committee.js";
import { readActors, readScanners } from "../chain/reads/directory.js";
import { devWallet } from "../settings/dev-accounts.js";

const DEV_ROLES: Readonly<Record<string, readonly Role[]>> = {
  miner: ["miner", "registrar"],
  cutter: ["cutter"],
  laboratory: ["laboratory", "registrar"],
  dealer: ["dealer"],
  retailer: ["retailer"],
};

interface DevCommittee {
  /** How many of the dev accounts `oracle1`, `oracle2` and so on to seat. */
  readonly oracles: number;
  /** By default, a majority. */
  readonly quorum?: number;
}

/**
 * Gives the dev accounts their roles, enrols the dev scanner and seats the dev oracles.
 * It sends only what is lacking, so it can be run again after a crash or with another number of oracles.
 */
export async function setUpDevChain(admin: Client, committee: DevCommittee): Promise<void> {
  if ((await admin.contracts.directory.owner()) !== admin.signer.address) return;
  await nameActors(admin);
  if (committee.oracles > 0) await seatOracles(admin, committee);
}

async function nameActors(admin: Client): Promise<void> {
  const named = (await readActors(admin)).map(({ address }) => address);
  if (named.length === 1) await setActor(admin, { address: admin.signer.address, name: "Administrator", roles: ROLES });
  for (const [account, roles] of Object.entries(DEV_ROLES)) {
    const { address } = devWallet(account);
    if (!named.includes(address)) await setActor(admin, { address, name: `Dev ${account}`, roles });
  }
  if ((await readScanners(admin)).length === 0) {
    await enrolScanner(admin, { address: devWallet("scanner").address, name: "Dev scanner" });
  }
}

/** Admits, then sets the quorum, then dismisses: in that order the quorum never exceeds the committee. */
async function seatOracles(
  admin: Client,
  { oracles, quorum = Math.floor(oracles / 2) + 1 }: DevCommittee,
): Promise<void> {
  const wanted = Array.from({ length: oracles }, (_, place) => devWallet(`oracle${place + 1}`).address);
  const committee = await readCommittee(admin);
  const seated = committee.oracles.filter(({ active }) => active).map(({ address }) => address);
  for (const address of wanted) {
    if (!seated.includes(address)) await admitOracle(admin, { address, payBond: true });
  }
  if (committee.quorum !== quorum) await setQuorum(admin, { quorum });
  for (const address of seated) {
    if (!wanted.includes(address)) await removeOracle(admin, { address });
  }
}
