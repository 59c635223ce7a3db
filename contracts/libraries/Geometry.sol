// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

/// @title The convex distance of one point, exactly.
/// @dev The twin of oracle/evidence/exact-gauge.ts. Nothing can overflow, whatever a report says: |q|² is at most
/// 2^64, so a placed coordinate is below 2^112, and its product with a row of 48-bit entries below 2^161.
library Geometry {
    uint256 private constant PM_PER_MM = 1e9;
    int256 private constant PM_PER_NM = 1e3;
    uint256 private constant HEADER_BYTES = 12;
    uint256 private constant ROW_BYTES = 18;
    uint256 private constant COMMITMENT_BYTES = 32;
    bytes8 private constant HOLLOW_MAGIC_AND_VERSION = "FPRF\x00\x00\x00\x02";

    /// @notice The greatest product of a row of the reference with the placed point, rounded down.
    /// @param referenceBytes The canonical reference, which the caller has checked against its hash.
    /// @param quaternion Must not be zero.
    /// @return The distance in parts of `RADIUS_UNIT`.
    function convexDistanceDown(
        bytes calldata referenceBytes,
        int32[4] calldata quaternion,
        int48[3] calldata translationPm,
        int256[3] memory pointNm
    ) internal pure returns (uint256) {
        (int256[3] memory placed, int256 scale) = turn(quaternion, pointNm);
        for (uint256 axis = 0; axis < 3; ++axis) {
            placed[axis] = placed[axis] * PM_PER_NM + scale * translationPm[axis];
        }
        return uint256(greatestProduct(rowsOf(referenceBytes), placed)) / (uint256(scale) * PM_PER_MM);
    }

    /// @notice A reference's header and rows, without the commitment to its surface that a hollow stone's ends in.
    function rowsOf(bytes calldata referenceBytes) internal pure returns (bytes calldata) {
        return isHollow(referenceBytes) ? referenceBytes[:referenceBytes.length - COMMITMENT_BYTES] : referenceBytes;
    }

    /// @notice Only of a reference that `isHollow`.
    function surfaceCommitmentOf(bytes calldata referenceBytes) internal pure returns (bytes32) {
        return bytes32(referenceBytes[referenceBytes.length - COMMITMENT_BYTES:]);
    }

    function isHollow(bytes calldata referenceBytes) internal pure returns (bool) {
        return referenceBytes.length > COMMITMENT_BYTES && bytes8(referenceBytes) == HOLLOW_MAGIC_AND_VERSION;
    }

    /// @dev For q = (w, v): |q|² R p = (w² - v·v) p + 2 (v·p) v + 2 w (v × p).
    /// @return turned The turned point, times `scale`.
    /// @return scale |q|².
    function turn(
        int32[4] memory quaternion,
        int256[3] memory p
    ) internal pure returns (int256[3] memory turned, int256 scale) {
        int256 w = quaternion[0];
        int256[3] memory v = [int256(quaternion[1]), quaternion[2], quaternion[3]];
        scale = w * w + _dot(v, v);
        int256 along = _dot(v, p);
        for (uint256 i = 0; i < 3; ++i) {
            int256 across = v[(i + 1) % 3] * p[(i + 2) % 3] - v[(i + 2) % 3] * p[(i + 1) % 3];
            turned[i] = (2 * w * w - scale) * p[i] + 2 * along * v[i] + 2 * w * across;
        }
    }

    /// @dev Starts from zero, which a bounded solid's greatest product is never below.
    function greatestProduct(bytes calldata referenceBytes, int256[3] memory p) internal pure returns (int256 best) {
        (int256 x, int256 y, int256 z) = (p[0], p[1], p[2]);
        unchecked {
            for (uint256 start = HEADER_BYTES; start + ROW_BYTES <= referenceBytes.length; start += ROW_BYTES) {
                int256 row;
                // This runs once a facet, and slicing the calldata in Solidity is dear.
                // solhint-disable-next-line no-inline-assembly
                assembly ("memory-safe") {
                    row := calldataload(add(referenceBytes.offset, start))
                }
                // Each entry is moved to the top of the word, and shifted down with its sign.
                int256 product = (row >> 208) * x + ((row << 48) >> 208) * y + ((row << 96) >> 208) * z;
                if (product > best) best = product;
            }
        }
    }

    function _dot(int256[3] memory a, int256[3] memory b) private pure returns (int256) {
        return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    }
}
