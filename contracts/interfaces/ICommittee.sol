// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {Signature} from "../Types.sol";

/// @title The oracles, their bonds, and how many must agree.
/// @dev A set of signers is a bitmap of seats. An oracle that leaves keeps its seat and its bond for as long as one of
/// its reports can be disputed, so until then a report's bitmap names the oracles that signed it.
interface ICommittee {
    struct Oracle {
        address account;
        /// Whether its signatures count.
        bool active;
        uint8 seat;
        /// After leaving: the last moment at which it can be slashed.
        uint48 liableUntil;
        uint256 bond;
    }

    event BondPosted(address indexed oracle, uint256 amount);
    event BondWithdrawn(address indexed oracle, uint256 amount);
    event OracleAdmitted(address indexed oracle, uint8 seat);
    event OracleLeft(address indexed oracle, uint256 liableUntil);
    event QuorumSet(uint8 quorum);
    event MatchersSet(uint16 oldest, uint16 newest);
    event OracleSlashed(uint256 indexed requestId, address indexed oracle, uint256 amount);
    /// @notice The reward for overturning a report. An earlier claim can still win it: see `RewardPaid`.
    event RefuterRewarded(uint256 indexed requestId, address indexed refuter, uint256 amount);
    event RewardPaid(uint256 indexed requestId, address indexed payee, uint256 amount);

    error NotOracle(address account);
    /// @notice The signature is not this signer's over this message, chain and contract.
    error InvalidSignature(address signer);
    error DuplicateSigner(address signer);
    error InvalidOracle(address account);
    error AlreadyOracle(address account);
    error BondTooSmall(uint256 bond, uint256 required);
    error CommitteeFull();
    error InvalidQuorum(uint256 quorum, uint256 oracles);
    error NoBond(address account);
    error BondLocked(address account, uint256 until);
    error MatcherNotInUse(uint16 version, uint16 oldest, uint16 newest);

    /// @notice Adds to an oracle's bond. Anyone may pay, but only the oracle can withdraw.
    function postBond(address account) external payable;

    /// @notice The administrator seats an oracle whose bond is posted.
    function admit(address account) external;

    /// @notice The administrator removes an oracle, if enough remain to make the quorum.
    function dismiss(address account) external;

    /// @notice An oracle may always leave, since it could as well fall silent.
    function resign() external;

    /// @notice The administrator sets how many signatures settle a request.
    function setQuorum(uint8 newQuorum) external;

    /// @notice The administrator sets the matcher versions that a new report may name, both ends included.
    /// @dev A liar could otherwise name a version that nobody can replay, and keep its bond on appeal.
    function setMatchers(uint16 oldest, uint16 newest) external;

    /// @notice Returns the caller's bond, once it has left and none of its reports can be disputed.
    function withdrawBond() external;

    /// @notice The registry or the appeals contract takes the bonds and seats of a false report's signers.
    /// @dev Half of a bond is the reward. A quarter is kept for the oracle's other false reports, each of which earns
    /// half of what is left of it. The last quarter is never paid out, so that refuting oneself costs.
    /// @param refuter Who is awarded the reward. It stays here until `payReward`.
    function slash(uint256 requestId, uint64 signerSeats, address refuter) external;

    /// @notice The disputes or the appeals contract pays out what `slash` awarded.
    function payReward(uint256 requestId, address payee) external;

    /// @notice The appeals contract keeps the bonds of signers who have left.
    /// @param until The appeal's deadline.
    function hold(uint64 signerSeats, uint48 until) external;

    /// @notice In wei.
    function requiredBond() external view returns (uint256);

    /// @notice As in `IRegistry`.
    function disputeWindow() external view returns (uint256);

    /// @notice Never lowered but by the administrator, or slashing a majority would hand the rest the registry.
    function quorum() external view returns (uint8);

    /// @notice How many oracles' signatures count.
    function activeCount() external view returns (uint8);

    /// @notice The seats whose signatures count, as a bitmap.
    function activeSeats() external view returns (uint64);

    /// @notice Rises when an oracle leaves or the quorum changes. Signatures add up only within one epoch, so the
    /// oracles then sign the pending requests again.
    function epoch() external view returns (uint32);

    /// @notice The lowest matcher version that a new report may name.
    function oldestMatcher() external view returns (uint16);

    /// @notice The highest matcher version that a new report may name.
    function newestMatcher() external view returns (uint16);

    /// @notice Slashed and not awarded, in wei.
    function forfeited() external view returns (uint256);

    /// @notice Awarded for overturning the request's report and not yet paid, in wei.
    function rewardOf(uint256 requestId) external view returns (uint256);

    /// @notice Reverts unless each signature is a different active oracle's over `digest`.
    /// @return seats The signers, as a bitmap.
    /// @return currentEpoch The epoch in which they count.
    /// @return currentQuorum How many are needed.
    function checkSignatures(
        bytes32 digest,
        Signature[] calldata signatures
    ) external view returns (uint64 seats, uint32 currentEpoch, uint8 currentQuorum);

    /// @notice Reverts unless a new report may name this matcher version.
    function checkMatcher(uint16 version) external view;

    /// @notice Whether one of these seats lost its bond in or after a block, and no later than a moment.
    function wasSlashed(uint64 seats, uint256 fromBlock, uint256 until) external view returns (bool);

    /// @notice All zero for an account that never had a bond.
    function oracleOf(address account) external view returns (Oracle memory);

    /// @notice The latest holder of each seat, active or not.
    function oracles() external view returns (Oracle[] memory seated);

    /// @notice The latest holders of some seats, in the order of the seats.
    function accountsOf(uint64 seats) external view returns (address[] memory accounts);

    /// @notice An active oracle's bit in a bitmap of seats. Zero for anyone else.
    function seatBitOf(address account) external view returns (uint64);
}
