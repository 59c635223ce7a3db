// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Outcome} from "../interfaces/IVerdicts.sol";
import {Policy, Report} from "../Types.sol";

/// @title Hashes a report, and checks all of it that needs no scan.
library Reports {
    bytes32 private constant TYPEHASH =
        keccak256(
            "Report(uint48 requestId,bytes32 subject,uint8 outcome,uint32 reasons,uint48 width,uint48 lowerBound,"
            "bool certified,uint48 inner,uint48 outer,int32[4] quaternion,int48[3] translationPm,bytes dropped,"
            "uint48 facetResidualNm,uint16 matcherVersion)"
        );
    uint256 private constant INDEX_BYTES = 4;
    uint256 private constant LANE_ONES = 0x00000001_00000001_00000001_00000001_00000001_00000001_00000001_00000001;
    uint256 private constant LANE_TOPS = 0x80000000_80000000_80000000_80000000_80000000_80000000_80000000_80000000;
    uint256 private constant PPM = 1e6;
    /// @dev A refutation repeats the report, so a longer list could make it too large for a transaction.
    uint256 private constant MAX_DROPPED_POINTS = 10_000;
    /// @dev The reasons from this bit up say that the evidence could not be fetched or read.
    uint256 private constant FIRST_UNREADABLE_REASON = 1 << 16;

    /// @notice An accepted report gives no reasons, any other gives some, and `None` is no outcome. A report of
    /// unreadable evidence is inconclusive.
    error InvalidOutcome(Outcome outcome, uint32 reasons);
    error WidthIsNotOuterLessInner(uint256 width, uint256 inner, uint256 outer);
    error ZeroQuaternion();
    error TooManyDropped(uint256 dropped, uint256 budget);
    /// @notice The list is cut short, is not strictly ascending, or names a point that the scan lacks.
    error InvalidDroppedList();
    error RadiiBreakPolicy(uint256 inner, uint256 outer);

    /// @dev A report's first nine fields and last two are already as EIP-712 wants them, so they are only copied.
    function structHash(Report calldata report) internal pure returns (bytes32 hash) {
        (bytes32 typehash, bytes32 droppedHash) = (TYPEHASH, keccak256(report.dropped));
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            let start := mload(0x40)
            mstore(start, typehash)
            // The report's head of 19 words: 9 fields, the quaternion's 4, the translation's 3, an offset, 2 fields.
            calldatacopy(add(start, 0x20), report, 0x260)
            mstore(add(start, 0x140), keccak256(add(start, 0x140), 0x80))
            mstore(add(start, 0x160), keccak256(add(start, 0x1c0), 0x60))
            mstore(add(start, 0x180), droppedHash)
            mcopy(add(start, 0x1a0), add(start, 0x240), 0x40)
            hash := keccak256(start, 0x1e0)
        }
    }

    /// @notice Reverts unless the report is well formed, and so refutable if false, and keeps to the policy.
    function check(Report calldata report, Policy storage policy, uint256 pointCount) internal view {
        (Outcome outcome, uint32 reasons) = (report.outcome, report.reasons);
        bool accepted = outcome == Outcome.Accepted;
        require(outcome != Outcome.None && accepted == (reasons == 0), InvalidOutcome(outcome, reasons));
        // A report of unreadable evidence never costs a bond, so it must not count against the stone.
        require(isMeasured(reasons) || outcome == Outcome.Inconclusive, InvalidOutcome(outcome, reasons));

        (uint256 width, uint256 inner, uint256 outer) = (report.width, report.inner, report.outer);
        require(inner + width == outer, WidthIsNotOuterLessInner(width, inner, outer));
        if (accepted && (width > policy.maxWidth || inner < policy.minInner || outer > policy.maxOuter)) {
            revert RadiiBreakPolicy(inner, outer);
        }

        int32[4] calldata q = report.quaternion;
        require(q[0] != 0 || q[1] != 0 || q[2] != 0 || q[3] != 0, ZeroQuaternion());
        uint256 budget = Math.min((pointCount * policy.maxDroppedPpm) / PPM, MAX_DROPPED_POINTS);
        _checkDropped(report.dropped, pointCount, budget);
    }

    function isMeasured(uint32 reasons) internal pure returns (bool) {
        return reasons < FIRST_UNREADABLE_REASON;
    }

    /// @dev A binary search, which `check` made sound before the report could settle.
    function drops(Report calldata report, uint256 index) internal pure returns (bool) {
        bytes calldata dropped = report.dropped;
        (uint256 low, uint256 high) = (0, dropped.length / INDEX_BYTES);
        while (low < high) {
            uint256 middle = (low + high) / 2;
            uint256 found = uint32(bytes4(dropped[middle * INDEX_BYTES:]));
            if (found == index) return true;
            (low, high) = found < index ? (middle + 1, high) : (low, middle);
        }
        return false;
    }

    function _checkDropped(bytes calldata dropped, uint256 pointCount, uint256 budget) private pure {
        require(dropped.length % INDEX_BYTES == 0, InvalidDroppedList());
        require(dropped.length / INDEX_BYTES <= budget, TooManyDropped(dropped.length / INDEX_BYTES, budget));
        if (dropped.length == 0) return;
        uint256 last = uint32(bytes4(dropped[dropped.length - INDEX_BYTES:]));
        require(last < pointCount && _isAscending(dropped), InvalidDroppedList());
    }

    /// @dev Compares eight neighbours at once, each pair in a 32-bit lane, because every report pays for this.
    /// For a and b below 2^31, the top bit of 2^31 + b - a - 1 is set if and only if b > a, and no lane borrows.
    /// A larger index fails its own lane.
    function _isAscending(bytes calldata dropped) private pure returns (bool) {
        unchecked {
            for (uint256 start = INDEX_BYTES; start < dropped.length; start += 32) {
                uint256 inUse = ~(type(uint256).max >> (8 * (dropped.length - start)));
                uint256 a;
                uint256 b;
                // solhint-disable-next-line no-inline-assembly
                assembly ("memory-safe") {
                    a := and(inUse, calldataload(add(dropped.offset, sub(start, INDEX_BYTES))))
                    b := and(inUse, calldataload(add(dropped.offset, start)))
                }
                uint256 rising = ((b | LANE_TOPS) - a - LANE_ONES) & ~(a | b);
                if (~rising & LANE_TOPS & inUse != 0) return false;
            }
        }
        return true;
    }
}
