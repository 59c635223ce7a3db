import { existsSync } from "node:fs";
import { access, constants, mkdir } from "node:fs/promises";
import { admitOracle } from "../chain/actions/admit-oracle.js";
import type { Terms } from "../chain/actions/deploy-contracts.js";
import { isLocalChain, refuseTestAddress } from "../chain/networks.js";
import { type Chain, openChain } from "../chain/provider.js";
import { readCommittee } from "../chain/reads/committee.js";
import { FacetproofError, InputError, messageOf } from "../errors.js";
import { setUpDevChain } from "../local/set-up-dev-chain.js";
import { parseAccount } from "../settings/accounts.js";
import type { Config } from "../settings/config.js";
import { openDeployment, withSigner } from "../settings/connect.js";
import { deploymentPath, readDeployment, writeDeployment } from "../settings/deployment.js";
import { MAX_DEV_ORACLES } from "../settings/dev-accounts.js";
import { type KeySources, resolveKey, walletFor } from "../settings/keys.js";
import { deploy, termsOf } from "./deploy.js";
import { openDeployNote } from "./deploy-note.js";

interface DeployToFolderOptions extends Config, KeySources, Partial<Terms> {
  /** The administrator pays their bonds. With none, a local chain gets the dev accounts' oracles and roles. */
  readonly oracles: readonly string[];
}

/** Deploys, records the deployment in the data folder and seats the oracles. All that can be checked is checked first. */
export async function deployToFolder(options: DeployToFolderOptions) {
  if (options.rpc === undefined) throw new InputError("Name the chain to deploy to, with --rpc URL.");
  const chain = await openChain(options.rpc);
  const oracles = checkOracles(options.oracles, chain);
  const quorum = options.quorum ?? Math.floor(oracles.length / 2) + 1;
  const useDevAccounts = oracles.length === 0 && isLocalChain(chain) && quorum <= MAX_DEV_ORACLES;
  if (oracles.length > 0 && quorum > oracles.length) {
    throw new InputError(`A quorum of ${quorum} needs as many oracles, and --oracle names ${oracles.length}.`);
  }
  const key = await resolveKey("account", options, chain, options);
  const administrator = walletFor(key, chain).address;
  const note = await openDeployNote(options.data, chain, administrator, termsOf({ ...options, quorum }));
  await checkFolder(options.data, note.created.registry?.address);
  try {
    const deployment = { ...(await deploy(chain, { ...options, key, quorum }, note)), ipfs: options.ipfs };
    await writeDeployment(options.data, deployment);
    const admin = await withSigner(await openDeployment(chain, deployment, options), { ...options, key });
    if (useDevAccounts) await setUpDevChain(admin, { oracles: quorum, quorum });
    for (const address of oracles) {
      if (!(await admin.contracts.committee.oracleOf(address)).active)
        await admitOracle(admin, { address, payBond: true });
    }
    const seated = (await readCommittee(admin)).oracles.map(({ address }) => address);
    await note.remove();
    return { deployment, administrator, quorum, oracles: seated };
  } catch (cause) {
    if (!existsSync(note.path)) throw cause;
    const mend = `The deployment is unfinished, as ${note.path} records. The same command goes on from there.`;
    throw new FacetproofError(`${messageOf(cause)} ${mend}`, { cause });
  }
}

function checkOracles(names: readonly string[], chain: Chain): string[] {
  const addresses = names.map((name) => parseAccount(name, chain));
  for (const address of addresses) refuseTestAddress(address, chain);
  if (new Set(addresses).size < addresses.length) throw new InputError("--oracle names one account twice.");
  return addresses;
}

/** The file may be the only record of an earlier registry's address, so it is never written over. */
async function checkFolder(dataDir: string, unfinished: string | undefined): Promise<void> {
  const earlier = await readDeployment(dataDir);
  if (earlier !== undefined && earlier.registry !== unfinished) {
    const path = deploymentPath(dataDir);
    throw new InputError(`${path} records the registry ${earlier.registry}. Give another --data, or remove that file.`);
  }
  try {
    await mkdir(dataDir, { recursive: true });
    await access(dataDir, constants.W_OK);
  } catch (cause) {
    throw new InputError(`${dataDir} cannot be written: ${messageOf(cause)}`, { cause });
  }
}
