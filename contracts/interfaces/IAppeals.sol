// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {Report, Standing} from "../Types.sol";
import {Outcome} from "./IVerdicts.sol";

/// @title Puts a settled report before the whole committee.
/// @notice This catches the lies that no single point shows: a twin passed, a false rejection, withheld evidence.
/// A majority is more than half of the active seats.
interface IAppeals {
    enum Ruling {
        None,
        Open,
        /// A majority found the same, or could not fetch the evidence of a report that is no accept. Those who voted
        /// so share the appellant's bond. After any other ruling the bond goes back.
        Upheld,
        /// A majority signed one other report, which now settles the request. If both reports measured the scan by
        /// the same matcher version, the first one's signers are slashed.
        Replaced,
        /// A majority could not fetch an accept's evidence, or by the deadline had voted against it in several ways.
        Void,
        /// No majority formed in time, or the report was refuted meanwhile.
        Lapsed
    }

    struct Appeal {
        uint48 id;
        uint48 requestId;
        address appellant;
        Ruling ruling;
        /// Whether the ruling cost the signers their bonds. `OracleSlashed` is then in `closedBlock`.
        bool slashed;
        uint48 openedAt;
        uint48 openedBlock;
        /// The last moment for a vote.
        uint48 deadline;
        uint48 closedAt;
        uint48 closedBlock;
        /// What the appealed report said, and who signed it in which epoch and block.
        Outcome outcome;
        uint32 reasons;
        uint16 matcherVersion;
        uint64 signerSeats;
        uint32 epoch;
        uint48 settledBlock;
        bytes32 reportDigest;
    }

    event AppealOpened(
        uint256 indexed appealId,
        uint256 indexed requestId,
        address indexed appellant,
        uint256 deadline
    );
    event AppellantChanged(uint256 indexed appealId, uint256 indexed requestId, address indexed appellant);
    /// @param digest The report that the oracle found.
    event AppealVoted(uint256 indexed appealId, uint256 indexed requestId, address indexed oracle, bytes32 digest);
    event AppealClosed(uint256 indexed appealId, uint256 indexed requestId, Ruling ruling);

    error WrongBond(uint256 paid, uint256 bond);
    /// @notice The request is not settled, or its report is already a majority's replacement.
    error NotAppealable(uint256 requestId);
    error NotTheSettlingReport(uint256 requestId);
    error DisputeWindowClosed(uint256 requestId, uint256 closedAt);
    error AlreadyAppealed(uint256 requestId, uint256 appealId);
    error UnknownAppeal(uint256 appealId);
    error AppealNotOpen(uint256 appealId);
    error VotingClosed(uint256 appealId);
    error VotingOpen(uint256 appealId, uint256 deadline);
    error WrongRequest(uint256 appealId, uint256 requestId);
    error AlreadyVoted(uint256 appealId, address oracle);

    /// @notice Anyone appeals a report of any outcome within its dispute window. Send exactly `appealBond`. If the
    /// signers are slashed, the appellant gets a refuter's reward.
    /// @param report The report that settled the request, as in its `ReportSigned`.
    function appeal(Report calldata report) external payable returns (uint256 appealId);

    /// @notice Dates an appeal without showing it. Wait until this is mined, then call `appealClaimed` within an hour.
    /// @param seal `keccak256(abi.encode(reportDigest, claimant, salt))`, with a secret salt.
    function claim(bytes32 seal) external;

    /// @notice As `appeal`, and it also takes an open appeal over from anyone with no older claim, who is refunded.
    /// @param salt As in the caller's claim.
    function appealClaimed(Report calldata report, bytes32 salt) external payable returns (uint256 appealId);

    /// @notice An oracle says what it finds, by the matcher version that the appealed report names. The vote that
    /// makes a majority closes the appeal.
    /// @dev The oracle must send this itself, so that no signature made at another time can pass for a vote. It votes
    /// once, but may follow a vote of unreadable evidence with a measured one.
    /// @param report The appealed report itself to uphold it, or else the oracle's own.
    /// @param signature The caller's, over the report, as for `submitReport`.
    function vote(uint256 appealId, Report calldata report, bytes calldata signature) external;

    /// @notice Anyone closes an appeal after its deadline, or once its report is refuted. Until then it is not final.
    function close(uint256 appealId) external;

    /// @notice In wei.
    function appealBond() external view returns (uint256);

    /// @notice For how many seconds the oracles may vote. It is no longer than the dispute window.
    function appealPeriod() external view returns (uint256);

    /// @notice Appeals are numbered from 1.
    function appealCount() external view returns (uint256);

    /// @notice Reverts with `UnknownAppeal` for a number not yet given out.
    function appealOf(uint256 appealId) external view returns (Appeal memory);

    /// @notice At most `limit` appeals, numbered from `offset + 1`.
    function appeals(uint256 offset, uint256 limit) external view returns (Appeal[] memory page);

    /// @notice The oracles' work. The order changes as appeals close, so read every page at one block.
    function openAppeals(uint256 offset, uint256 limit) external view returns (Appeal[] memory page);

    /// @notice Zero if the request was never appealed.
    function latestAppealOf(uint256 requestId) external view returns (uint256 appealId);

    /// @notice The deadline of the request's appeal, if that is open or has lapsed, and otherwise zero. An accept can
    /// be refuted until then, even past its dispute window.
    function stayedUntil(uint256 requestId) external view returns (uint256);

    /// @notice How far the request's accept can be relied on, after all refutations, appeals and slashings.
    function standingOf(uint256 requestId) external view returns (Standing);

    /// @notice For an open appeal: whether an active oracle has voted.
    function hasVoted(uint256 appealId, address oracle) external view returns (bool);
}
