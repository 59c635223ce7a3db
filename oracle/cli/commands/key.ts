import type { Command } from "commander";
import { computeAddress } from "ethers";
import { InputError } from "../../errors.js";
import { loadConfig } from "../../settings/config.js";
import { configuredKey, passwordFor } from "../../settings/keys.js";
import { createKeystore } from "../../settings/keystore.js";
import { addKeyOptions } from "../chain-options.js";
import { CONFIG_FLAG } from "../options.js";
import { addExample, printResult } from "../output.js";
import { askPassword } from "../password.js";

export function define(command: Command): void {
  addExample(command, "key create dealer.json", "key address --keystore dealer.json");

  const create = command
    .command("create")
    .description("write a new key to an encrypted keystore file")
    .argument("<file>", "the keystore to make; it must not exist")
    .option("--password-file <file>", "read the password from a file (default: FACETPROOF_PASSWORD, or ask)")
    .action(async (file: string) => {
      const config = await loadConfig(create.opts());
      const address = await createKeystore(file, await passwordFor(file, "account", config, { ask: askTwice }));
      printResult(create, { address, keystore: file }, `Wrote the key of ${address} to ${file}.`);
    });
  addExample(create, "key create dealer.json");

  const show = addKeyOptions(command.command("address").description("show the address of a key"))
    .option(...CONFIG_FLAG)
    .action(async () => {
      const key = await configuredKey("account", await loadConfig(show.opts()), { ask: askPassword });
      if (key === undefined) throw new InputError("No key is given. Use --keystore FILE, FACETPROOF_KEY or --as NAME.");
      const address = computeAddress(key);
      printResult(show, { address }, address);
    });
  addExample(show, "key address --keystore dealer.json", "key address --as dealer");
}

async function askTwice(question: string): Promise<string | undefined> {
  const password = await askPassword(question);
  if (password !== (await askPassword("The same again: "))) throw new InputError("The two passwords differ.");
  return password;
}
