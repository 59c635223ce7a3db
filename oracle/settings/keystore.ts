import { randomBytes } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { encryptKeystoreJsonSync, hexlify, Wallet } from "ethers";
import { InputError, messageOf } from "../errors.js";

/** Writes a new key to a new file that only its owner can read, and returns its address. */
export async function createKeystore(path: string, password: string): Promise<string> {
  if (password === "") throw new InputError("A keystore's password cannot be empty.");
  const { address, privateKey } = new Wallet(hexlify(randomBytes(32)));
  const json = encryptKeystoreJsonSync({ address, privateKey }, password);
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, `${json}\n`, { flag: "wx", mode: 0o600, flush: true });
  } catch (cause) {
    const { code, syscall } = cause as NodeJS.ErrnoException;
    if (code === "EEXIST" && syscall === "open") {
      throw new InputError(`${path} exists already, and writing over it would lose its key. Choose another name.`);
    }
    throw new InputError(`${path} cannot be written: ${messageOf(cause)}`, { cause });
  }
  return address;
}
