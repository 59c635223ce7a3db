import type { Command } from "commander";
import type { Client, ReadClient } from "../chain/client.js";
import { isLocalChain } from "../chain/networks.js";
import { type Config, DEFAULT_DATA, loadConfig } from "../settings/config.js";
import { connect, connectReadOnly } from "../settings/connect.js";
import { CONFIG_FLAG } from "./options.js";
import { printMessage } from "./output.js";
import { askPassword } from "./password.js";

/** The flags that say where the registry and the evidence are. None has a default here: the file may set it. */
export function addChainOptions(command: Command): Command {
  return command
    .optionsGroup("Chain:")
    .option("--data <dir>", `the folder with deployment.json and the embedded store (default: ${DEFAULT_DATA})`)
    .option("--rpc <url>", "the chain's JSON-RPC endpoint (default: from deployment.json)")
    .option("--registry <address>", "the registry contract (default: from deployment.json)")
    .option("--ipfs <url>", "keep evidence on the IPFS node with this RPC API")
    .option("--confirmations <count>", "blocks that make a transaction final, its own included (default: 1)")
    .option(...CONFIG_FLAG)
    .optionsGroup("Options:");
}

/** The flags that say who signs. There is none for a key itself, because other users can read arguments. */
export function addKeyOptions(command: Command): Command {
  return command
    .optionsGroup("Key:")
    .option("--keystore <file>", "sign with this keystore (default: the key in FACETPROOF_KEY)")
    .option("--password-file <file>", "read the keystore's password from a file (default: FACETPROOF_PASSWORD, or ask)")
    .option("--as <account>", "on a local chain, sign as a dev account such as dealer or oracle2")
    .optionsGroup("Options:");
}

/** All the flags of a command that sends transactions. */
export function addSendingOptions(command: Command): Command {
  return addKeyOptions(addChainOptions(command))
    .optionsGroup("Chain:")
    .option("--max-fee-gwei <gwei>", "never offer more than this for a unit of gas")
    .optionsGroup("Options:");
}

export function configOf(command: Command): Promise<Config> {
  return loadConfig(command.optsWithGlobals());
}

/** A client that signs. It holds nothing open, so the command ends when its work does. */
export async function clientOf(command: Command): Promise<Client> {
  return connect({ ...(await configOf(command)), ask: askPassword });
}

/** A client that signs and stores evidence. It warns where the oracles are unlikely to find that evidence. */
export async function storingClientOf(command: Command): Promise<Client> {
  const client = await clientOf(command);
  if (client.deployment.ipfs === undefined && !isLocalChain(client.deployment)) {
    printMessage("Evidence goes to the data folder's embedded store. Oracles on other machines need --ipfs URL.");
  }
  return client;
}

/** A client that needs no key. */
export async function readClientOf(command: Command): Promise<ReadClient> {
  return connectReadOnly(await configOf(command));
}
