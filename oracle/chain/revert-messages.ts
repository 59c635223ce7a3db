import { formatEther, type Result } from "ethers";
import { ROLES, STATUSES } from "./enums.js";
import { caratText, timeText } from "./wording.js";

/** The reverts that a user can meet, each with its mend. Any other is shown by name, with its arguments. */
export const REVERT_MESSAGES: Readonly<Record<string, (values: Result) => string>> = {
  UnknownStone: ([stone]) => `There is no stone ${stone}. "facetproof history" lists the stones.`,
  ERC721NonexistentToken: ([stone]) => `Stone ${stone} has no holder: it was never registered, or it has been cut.`,
  StoneRetired: ([stone]) => `Stone ${stone} has been cut. "facetproof history ${stone}" names the stones cut from it.`,
  ChildrenTooHeavy: ([children, parent]) =>
    `The cut stones weigh ${caratText(children)} together, more than the ${caratText(parent)} of the stone that ` +
    "they are cut from. Check the files and their units.",
  NoChildren: () => "A cut needs the reference of at least one stone.",
  PlacementRequired: ([stone]) =>
    `A registrar requires proof for every cut of stone ${stone}, so its children must be placed inside it.`,
  TooManyGenerations: ([stone, limit]) => `Stone ${stone} is ${limit} cuts from its rough, which is the limit.`,
  AlreadyRefuted: ([stone]) => `The lineage of stone ${stone} has been refuted already.`,
  PolicyLoosened: ([parent, field]) =>
    `The new policy's ${field} is looser than that of stone ${parent}, and only a registrar may loosen a policy. ` +
    "Leave out the flag that sets it, or have a registrar do this.",
  TextTooLong: ([length, limit]) => `A label, origin or name has ${length} bytes. Shorten it to ${limit}.`,

  OwnableUnauthorizedAccount: ([account]) =>
    `Only the administrator may do this, and that is not ${account}. "facetproof actor list" shows who is.`,
  MissingRole: ([account, role]) =>
    `${account} is not a ${ROLES[Number(role)]}. The administrator gives roles with "facetproof actor set".`,
  InvalidEntry: () => "An actor or a scanner needs a name, and an address other than zero.",
  ScannerAlreadyKnown: ([key]) =>
    `Scanner key ${key} was enrolled before. A key is enrolled once only: make a new one.`,
  ScannerNotEnrolled: ([key]) =>
    `Scanner key ${key} is not enrolled, or was revoked. "facetproof scanner list" shows the keys.`,

  NotRequester: ([stone, account]) =>
    `${account} may not have stone ${stone} verified. Only its holder, the receiver of an offer or a laboratory may.`,
  AttestationRequired: ([stone]) =>
    `The policy of stone ${stone} requires an attested scan. Add --attest, with an enrolled scanner's key.`,
  NoChallenge: () => "Another request has used up the scanner's challenge. Verify again.",
  ChallengeExpired: ([time]) => `The scanner's challenge ran out at ${timeText(time)}. Verify again.`,
  InvalidAttestation: ([scanner]) =>
    `The signature of scanner ${scanner} is not for this scan and the latest challenge.`,
  ScanAlreadyPending: ([request]) => `This scan is waiting for its report already, as request ${request}.`,
  ScanAlreadyAccepted: ([request]) =>
    `This scan was accepted already, in request ${request}, and a scan counts once. Scan the stone again.`,
  WrongFee: ([paid, fee]) => `A request now costs ${formatEther(fee)} ETH, not ${formatEther(paid)}. Verify again.`,
  UnknownRequest: ([request]) => `There is no request ${request}. "facetproof history" lists the requests.`,
  RequestNotPending: ([request, status]) =>
    `Request ${request} is no longer pending: it is ${STATUSES[Number(status) - 1]}.`,
  RequestNotTimedOut: ([request, deadline]) =>
    `The oracles have until ${timeText(deadline)} to answer request ${request}. It can be expired after that.`,

  NotHolder: ([stone, account]) =>
    `${account} does not hold stone ${stone}. "facetproof custody show ${stone}" shows who does.`,
  NotReceiver: ([stone, account]) => `Stone ${stone} is not on offer to ${account}. Its holder must offer it first.`,
  InvalidReceiver: ([receiver]) =>
    `The stone cannot be offered to ${receiver}. The receiver must be another actor with a role, unless a retailer offers it.`,
  NoOffer: ([stone]) => `Stone ${stone} is not on offer.`,
  RequestOfAnotherStone: ([request, stone]) => `Request ${request} is about stone ${stone}.`,
  RequestBeforeOffer: ([request]) => `Request ${request} was made before the offer. Verify a new scan.`,
  RequestNotAccepted: ([request]) =>
    `Request ${request} has no accepted report that stands, so the stone cannot be taken on it.`,
  RequestTooOld: ([request, time]) =>
    `Request ${request} served for a hand-over until ${timeText(time)}. Verify a new scan.`,
  AcceptDiscredited: ([request]) =>
    `An oracle that accepted request ${request} has since been slashed, so the stone cannot be taken on it. Verify again.`,
  RejectedSinceOffer: ([request]) =>
    `Request ${request} was rejected after the stone was offered to you. Only an accept of your own later scan answers ` +
    "that: scan the stone, and verify it yourself.",
  RequestShowsNoChange: ([request]) =>
    `Request ${request} does not show the stone as altered: no measured scan of it was found to differ.`,
  NothingToUndo: ([stone]) =>
    `The last hand-over of stone ${stone} stands. Anyone can undo one whose accept is disproven or void, and the taker ` +
    "also one whose accept is discredited.",
  NoRecovery: ([stone]) => `No recovery of stone ${stone} is announced.`,
  RecoveryNotDue: ([stone, time]) => `The notice on stone ${stone} runs until ${timeText(time)}.`,
  StoneStolen: ([stone]) =>
    `Stone ${stone} is flagged stolen. It cannot be handed over or cut until the flag is cleared.`,
  StoneNotStolen: ([stone]) => `Stone ${stone} is not flagged stolen.`,
  NotFlagger: ([stone]) => `Only the administrator, or a holder who set it, may clear the flag on stone ${stone}.`,
  HandOverRequired: () => `A stone moves only by "facetproof custody offer" and "facetproof custody take".`,

  NotOracle: ([account]) => `${account} is not on the committee. "facetproof committee show" lists the oracles.`,
  AlreadyOracle: ([account]) =>
    `${account} is on the committee. It must leave before it can rejoin or withdraw its bond.`,
  BondTooSmall: ([bond, required]) =>
    `The oracle's bond is ${formatEther(bond)} ETH, and ${formatEther(required)} ETH is required. ` +
    `Post the rest with "facetproof committee bond".`,
  CommitteeFull: () => "Every seat is taken. A seat comes free one dispute window after its oracle leaves.",
  InvalidQuorum: ([quorum, oracles]) =>
    `${oracles} oracles cannot have a quorum of ${quorum}. It must be from 1 to the number of oracles.`,
  InvalidOracle: () => "An oracle needs an address other than zero.",
  NoBond: ([account]) => `${account} has no bond.`,
  BondLocked: ([account, until]) =>
    `The bond of ${account} is locked until ${timeText(until)}, while its reports can be disputed.`,
  InvalidSettings: () => "The bond and every duration must be above zero.",

  MatcherNotInUse: ([version, oldest, newest]) =>
    `The registry takes reports by matcher versions ${oldest} to ${newest}, and this is version ${version}. Run a ` +
    'release that fits, or have the administrator run "facetproof committee matchers".',
  StaleSignature: ([request]) =>
    `This signature on request ${request} is from before the committee changed. Only its oracle may send it again.`,
  AlreadySigned: ([request]) => `One of these oracles has answered request ${request} already.`,
  InvalidSignature: ([signer]) => `The signature of ${signer} is not for this report, chain and registry.`,
  WrongSubject: ([request]) => `The report is about other evidence than that of request ${request}.`,
  RadiiBreakPolicy: () => "The report accepts a scan whose radii the stone's policy does not allow.",
  NotRefutable: ([request]) => `Request ${request} has no accepted report that stands, so there is nothing to refute.`,
  DisputeWindowClosed: ([request, time]) => `The dispute window of request ${request} closed at ${timeText(time)}.`,
  NoRewardHeld: ([request]) => `No reward for refuting request ${request} is waiting.`,
  RewardStillHeld: ([request, time]) =>
    `The reward for request ${request} is held until ${timeText(time)}, in case of an older claim.`,
  NotAppealable: ([request]) =>
    `Request ${request} cannot be appealed: it has no report that stands, or a majority has replaced its first.`,
  AlreadyAppealed: ([request]) =>
    `Request ${request} is under appeal already. "facetproof appeal ${request}" waits for the ruling.`,
  PointInsideAnnulus: ([index]) => `Point ${index} lies within the report's annulus, so it refutes nothing.`,
  PointDropped: ([index]) => `The report drops point ${index}, so it refutes nothing.`,
};
