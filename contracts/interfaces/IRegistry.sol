// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {Description, Policy, Report, Request, Signature, Standing, Stone} from "../Types.sol";
import {IStoneErrors} from "./IStoneErrors.sol";
import {IVerdicts, Outcome, Status} from "./IVerdicts.sol";

/// @title The requests to verify stones, and the reports that settle them.
/// @notice It names the other contracts, so its address stands for a whole deployment. Nothing can be upgraded or
/// paused. Every list is read in pages: at most `limit` items, after the first `offset`.
interface IRegistry is IVerdicts, IStoneErrors {
    /// @notice The contracts that are deployed before the registry, all with the same directory.
    struct Parts {
        address directory;
        address committee;
        address custody;
        address provenance;
        address disputes;
        address appeals;
    }

    /// @notice Durations are in seconds, and fixed.
    struct Settings {
        uint32 requestTimeout;
        uint32 challengeLifetime;
        /// The first fee, in wei.
        uint64 requestFee;
    }

    event StoneRegistered(
        uint256 indexed stoneId,
        address indexed registrar,
        bytes32 indexed referenceHash,
        uint256 parentId
    );
    event StoneCut(uint256 indexed stoneId, address indexed cutter, uint256 firstChildId, uint256 childCount);
    event RequestFeeSet(uint256 fee);
    event ChallengeIssued(uint256 indexed stoneId, address indexed requester, bytes32 challenge, uint256 expiresAt);
    event ScanAttested(uint256 indexed requestId, address indexed scanner, bytes32 challenge, bytes signature);
    event VerificationRequested(
        uint256 indexed requestId,
        uint256 indexed stoneId,
        address indexed requester,
        bytes32 commitment
    );
    event RequestExpired(uint256 indexed requestId, uint256 indexed stoneId);
    /// @param epoch Only the signatures of the settling epoch counted.
    /// @param previousBlock The block of this request's `ReportSigned` before this one, or zero.
    event ReportSigned(
        uint256 indexed requestId,
        bytes32 indexed digest,
        uint32 epoch,
        uint48 previousBlock,
        Report report,
        Signature[] signatures
    );
    /// @notice Comes a second time if the report is replaced on appeal.
    /// @param quorum How many signatures it took.
    event RequestSettled(uint256 indexed requestId, uint256 indexed stoneId, Outcome outcome, uint8 quorum);
    event ReportOverturned(uint256 indexed requestId, uint256 indexed stoneId);

    /// @notice The bonds and every duration must be above zero, and the durations must fit together.
    error InvalidSettings();
    error NotDisputes(address caller);
    error NotAppeals(address caller);
    error NotProvenance(address caller);
    /// @notice Only the holder, the receiver of an open offer or a laboratory may have a stone verified.
    error NotRequester(uint256 stoneId, address account);
    error WrongFee(uint256 paid, uint256 fee);
    error InvalidPointCount(uint256 pointCount);
    error MissingCid();
    error ScanAlreadyPending(uint256 requestId);
    error ScanAlreadyAccepted(uint256 requestId);
    error AttestationRequired(uint256 stoneId);
    error NoChallenge(uint256 stoneId, address requester);
    error ChallengeExpired(uint256 expiresAt);
    /// @notice The signature is not this scanner's over this stone, commitment, challenge, chain and contract.
    error InvalidAttestation(address scanner);
    error UnknownRequest(uint256 requestId);
    error RequestNotPending(uint256 requestId, Status status);
    error RequestNotTimedOut(uint256 requestId, uint256 deadline);
    /// @notice The report is about other evidence than the request's.
    error WrongSubject(uint256 requestId, bytes32 expected);
    error NoSignatures();
    /// @notice Only an accept that has not been overturned can be refuted.
    error NotRefutable(uint256 requestId, Status status, Outcome outcome);
    error DisputeWindowClosed(uint256 requestId, uint256 closedAt);
    error NotTheSettlingReport(uint256 requestId);

    /// @notice `IProvenance.register`, with no papers and no proof required.
    function register(Description calldata description, string calldata origin) external returns (uint256 stoneId);

    /// @notice `IProvenance.cut`, with no placements: the children's lineage is only declared.
    function cut(uint256 stoneId, Description[] calldata children) external returns (uint256 firstChildId);

    /// @notice The administrator sets what later requests pay.
    /// @param fee In wei.
    function setRequestFee(uint64 fee) external;

    /// @notice Draws the value that a scanner must sign with its scan, in place of the caller's last for this stone.
    function issueChallenge(uint256 stoneId) external returns (bytes32 challenge);

    /// @notice Asks the oracles whether a scan is of this stone. Send exactly `requestFee`: it goes to the signers of
    /// the settling report, or comes back on expiry.
    /// @dev A scan that is pending or stands accepted is refused. An attested request gives way only to another
    /// attested one, so that nobody can block it by sending its commitment first.
    /// @param commitment The scan's Merkle commitment, which ends in its number of points.
    /// @param scanCid Where the scan's bytes are.
    /// @param attestation A scanner's signature over the caller's challenge, or a zero signer for none.
    function requestVerification(
        uint256 stoneId,
        bytes32 commitment,
        string calldata scanCid,
        Signature calldata attestation
    ) external payable returns (uint256 requestId);

    /// @notice Adds oracles' signatures to a report, and settles its request once they make the quorum.
    /// @dev Anyone may send them, in one transaction or several. Only an oracle itself may send a signature that
    /// counted in an earlier epoch, or a second answer in one epoch.
    function submitReport(Report calldata report, Signature[] calldata signatures) external;

    /// @notice Anyone closes a request that got no quorum in time. Its fee is returned, and its scan is free again.
    function expire(uint256 requestId) external;

    /// @notice The provenance contract announces a stone, and has its token minted.
    /// @param registrar Whoever described the stone.
    function addStone(
        uint256 stoneId,
        uint256 parentId,
        address registrar,
        address holder,
        bytes32 referenceHash,
        Policy calldata policy
    ) external;

    /// @notice The provenance contract announces a cut, and has the parent's token burnt.
    /// @param holder Must hold the stone.
    function retireStone(
        uint256 stoneId,
        address cutter,
        address holder,
        uint256 firstChildId,
        uint256 childCount
    ) external;

    /// @notice The disputes contract overturns a refuted accept. Its signers are slashed, and a hand-over on it undone.
    /// @param refuter Who is awarded part of the bonds.
    function overturn(uint256 requestId, address refuter) external;

    /// @notice The appeals contract overturns an accept that the committee could not confirm. A hand-over on it is
    /// undone, and nobody is slashed.
    function makeVoid(uint256 requestId) external;

    /// @notice The appeals contract settles a request afresh, with the majority's report.
    function replace(Report calldata report, Signature[] calldata signatures) external;

    /// @notice The oldest protocol whose programs work here. It is 1, since they refuse any other number.
    // solhint-disable-next-line func-name-mixedcase
    function PROTOCOL_VERSION() external view returns (uint256);

    /// @notice The newest protocol that these contracts speak. A registry of protocol 1 lacks this function.
    // solhint-disable-next-line func-name-mixedcase
    function NEWEST_PROTOCOL() external view returns (uint256);

    // The other contracts of the deployment, as in `Parts`.

    function directory() external view returns (address);

    function committee() external view returns (address);

    function custody() external view returns (address);

    function provenance() external view returns (address);

    function disputes() external view returns (address);

    function appeals() external view returns (address);

    /// @notice For how many seconds after it settles a report can be refuted or appealed.
    function disputeWindow() external view returns (uint256);

    /// @notice How many seconds after it was made a request may be expired. Until it is, it can still settle.
    function requestTimeout() external view returns (uint256);

    /// @notice For how many seconds a challenge serves.
    function challengeLifetime() external view returns (uint256);

    /// @notice What a request pays now, in wei.
    function requestFee() external view returns (uint64);

    /// @notice As in `IProvenance`.
    function stoneCount() external view returns (uint256);

    /// @notice As in `IProvenance`.
    function firstStoneOf(bytes32 referenceHash) external view returns (uint256 stoneId);

    /// @notice As in `IProvenance`.
    function stoneOf(uint256 stoneId) external view returns (Stone memory);

    /// @notice As in `IProvenance`.
    function stones(uint256 offset, uint256 limit) external view returns (Stone[] memory page);

    /// @notice Each requester has its own, so that no one can spoil another's while the scanner works.
    function challengeOf(uint256 stoneId, address requester) external view returns (bytes32 value, uint48 expiresAt);

    /// @notice Reverts with `UnknownRequest` for a number not yet given out.
    function requestOf(uint256 requestId) external view returns (Request memory);

    /// @notice What the request paid, in wei.
    function feeOf(uint256 requestId) external view returns (uint256);

    /// @notice The requests numbered from `offset + 1`.
    function requests(uint256 offset, uint256 limit) external view returns (Request[] memory page);

    /// @notice The pending requests numbered above `afterId`, oldest first.
    /// @param afterId Zero, or the last number of the page before, even if that request has since closed.
    function pendingRequests(uint256 afterId, uint256 limit) external view returns (Request[] memory page);

    /// @notice A stone's requests, oldest first.
    function historyOf(uint256 stoneId, uint256 offset, uint256 limit) external view returns (Request[] memory page);

    /// @notice How many requests a stone has had.
    function historyLength(uint256 stoneId) external view returns (uint256);

    /// @notice The latest request for a scan of a stone, or zero.
    function latestRequestOf(uint256 stoneId, bytes32 commitment) external view returns (uint256 requestId);

    /// @notice The highest-numbered request for the stone that was ever rejected, or zero.
    function lastRejectionOf(uint256 stoneId) external view returns (uint256 requestId);

    /// @notice For a pending request: whether an active oracle has answered it in the committee's present epoch.
    function hasSigned(uint256 requestId, address oracle) external view returns (bool);

    /// @notice As in `IAppeals`.
    function standingOf(uint256 requestId) external view returns (Standing);

    /// @notice The EIP-712 digest that oracles sign.
    function reportDigest(Report calldata report) external view returns (bytes32);

    /// @notice Reverts unless the report is about its request's evidence, is well formed and keeps to the policy.
    /// @return digest What an oracle signs for it.
    function checkReport(Report calldata report) external view returns (bytes32 digest);

    /// @notice Reverts unless this very report settled its request as accepted, and can still be refuted.
    /// @return referenceHash The reference that the report is about.
    /// @return commitment The scan that the report is about.
    function checkDisputable(Report calldata report) external view returns (bytes32 referenceHash, bytes32 commitment);
}
