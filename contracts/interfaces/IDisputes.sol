// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {Witness} from "../libraries/Placements.sol";
import {PointProof, Report} from "../Types.sol";

/// @title Overturns a false accept, or a false placement, on the evidence of one point.
/// @dev Oracles and cutters compute by the same integer rules, so no point refutes an honest claim. Wherever a
/// reference's bytes are asked for, they are those whose SHA-256 is the stone's `referenceHash`.
interface IDisputes {
    struct Refutation {
        address refuter;
        uint48 time;
        /// The committee's `OracleSlashed` and `RefuterRewarded` are in this block.
        uint48 blockNumber;
        uint32 pointIndex;
        /// The point's convex distance, in parts of `RADIUS_UNIT`.
        uint224 distance;
    }

    /// @notice A reward that waits, because a claim that is still sealed may be older.
    struct HeldReward {
        /// Zero unless a reward waits.
        address payee;
        /// The block of the payee's claim, or else of its refutation.
        uint48 claimedBlock;
        /// The last moment at which an older claim can win it.
        uint48 heldUntil;
    }

    event ReportRefuted(uint256 indexed requestId, address indexed refuter, uint32 pointIndex, uint256 distance);
    event RewardHeld(uint256 indexed requestId, address indexed payee, uint256 heldUntil);
    /// @param siblingId The child that it overlaps, or zero if it does not fit its parent.
    event PlacementRefuted(uint256 indexed stoneId, address indexed refuter, uint256 siblingId);

    error WrongReference(bytes32 expectedHash);
    error PointDropped(uint256 index);
    error PointInsideAnnulus(uint256 index, uint256 distance);
    error NoRewardHeld(uint256 requestId);
    error RewardStillHeld(uint256 requestId, uint256 heldUntil);
    error PlacementHolds(uint256 stoneId);
    error AlreadyRefuted(uint256 stoneId);
    error NotSiblings(uint256 firstId, uint256 secondId);

    /// @notice Shows a kept point outside an accepted report's annulus. The caller is awarded part of the signers'
    /// bonds, but whoever copies this call while it is pending gets there first: see `claim`.
    /// @param report The report that settled the request, as in its `ReportSigned`.
    function refute(Report calldata report, bytes calldata referenceBytes, PointProof calldata proof) external;

    /// @notice Dates a refutation without showing it. Once this is mined, call `refuteClaimed` within an hour.
    /// @param seal `keccak256(abi.encode(reportDigest, pointIndex, claimant, salt))`, with a secret salt.
    function claim(bytes32 seal) external;

    /// @notice As `refute`, and it also wins the reward from anyone who got there first with no older claim.
    /// @param salt As in the caller's claim.
    function refuteClaimed(
        Report calldata report,
        bytes calldata referenceBytes,
        PointProof calldata proof,
        bytes32 salt
    ) external;

    /// @notice Anyone pays out a held reward, once no older claim can come. A reward is held only if some claim was
    /// still sealed at the refutation, and otherwise paid at once.
    function releaseReward(uint256 requestId) external;

    /// @notice Shows that a child does not lie inside its parent as placed. Anyone may, at any time.
    function refutePlacement(
        uint256 stoneId,
        bytes calldata parentReference,
        bytes calldata childReference,
        Witness calldata witness
    ) external;

    /// @notice Shows a point inside two children of one cut, which refutes both. Anyone may, at any time.
    /// @param pointNm In the parent's frame.
    function refuteOverlap(
        uint256 firstId,
        bytes calldata firstReference,
        uint256 secondId,
        bytes calldata secondReference,
        int32[3] calldata pointNm
    ) external;

    /// @notice All zero unless the request's report was refuted by a point.
    function refutationOf(uint256 requestId) external view returns (Refutation memory);

    /// @notice All zero unless the reward for refuting the request's report waits.
    function heldRewardOf(uint256 requestId) external view returns (HeldReward memory);
}
