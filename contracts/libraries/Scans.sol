// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {PointProof} from "../Types.sol";

/// @title Reads points proven against a scan's commitment, and triangles proven against a surface's.
/// @dev The twin of oracle/evidence/commitment.ts. OpenZeppelin's proofs sort each pair, which forgets a leaf's
/// position; here the position decides whether the point was dropped.
library Scans {
    uint256 internal constant MIN_POINTS = 4;
    uint256 internal constant MAX_POINTS = 10_000_000;

    bytes8 private constant MAGIC_AND_VERSION = "FPSC\x00\x00\x00\x01";
    bytes8 private constant SURFACE_MAGIC_AND_VERSION = "FPSF\x00\x00\x00\x01";
    bytes1 private constant LEAF_TAG = 0x00;
    bytes1 private constant NODE_TAG = 0x01;
    uint256 private constant LEAF_POINTS = 64;
    uint256 private constant LEAF_TRIANGLES = 16;
    uint256 private constant POINT_BYTES = 12;

    error InvalidPointProof(uint256 index);

    function pointCount(bytes32 commitment) internal pure returns (uint32) {
        return uint32(uint256(commitment));
    }

    /// @notice The point that the proof shows, in nanometres. Reverts unless it is in the scan at that index.
    function provenPoint(bytes32 commitment, PointProof calldata proof) internal pure returns (int256[3] memory) {
        _checkProof(commitment, proof, MAGIC_AND_VERSION, LEAF_POINTS);
        return _pointAt(proof.leaf, proof.index % LEAF_POINTS);
    }

    /// @notice The corners of the triangle that the proof shows. Reverts unless it is in the surface at that index.
    function provenTriangle(
        bytes32 commitment,
        PointProof calldata proof
    ) internal pure returns (int256[3][3] memory corners) {
        _checkProof(commitment, proof, SURFACE_MAGIC_AND_VERSION, LEAF_TRIANGLES);
        for (uint256 i = 0; i < 3; ++i) corners[i] = _pointAt(proof.leaf, 3 * (proof.index % LEAF_TRIANGLES) + i);
    }

    function _checkProof(bytes32 commitment, PointProof calldata proof, bytes8 magic, uint256 leafSize) private pure {
        uint32 count = pointCount(commitment);
        require(proof.index < count, InvalidPointProof(proof.index));
        bytes32 hash = sha256(abi.encodePacked(magic, count, _root(proof, count, leafSize)));
        require(bytes28(hash) == bytes28(commitment), InvalidPointProof(proof.index));
    }

    function _pointAt(bytes calldata leaf, uint256 place) private pure returns (int256[3] memory) {
        bytes12 point = bytes12(leaf[place * POINT_BYTES:]);
        return [_coordinate(point), _coordinate(point << 32), _coordinate(point << 64)];
    }

    /// @dev The index and the count fix the path, and so how many siblings it has and on which side.
    function _root(PointProof calldata proof, uint256 count, uint256 leafSize) private pure returns (bytes32 node) {
        node = sha256(abi.encodePacked(LEAF_TAG, proof.leaf));
        uint256 position = proof.index / leafSize;
        uint256 used = 0;
        for (uint256 last = (count - 1) / leafSize; last != 0; last /= 2) {
            // A last node with no neighbour moves up as it is.
            if (position ^ 1 <= last) {
                require(used < proof.siblings.length, InvalidPointProof(proof.index));
                bytes32 sibling = proof.siblings[used];
                ++used;
                node = position % 2 == 0 ? _parent(node, sibling) : _parent(sibling, node);
            }
            position /= 2;
        }
        require(used == proof.siblings.length, InvalidPointProof(proof.index));
    }

    function _parent(bytes32 left, bytes32 right) private pure returns (bytes32) {
        return sha256(abi.encodePacked(NODE_TAG, left, right));
    }

    function _coordinate(bytes12 leading) private pure returns (int256) {
        return int32(uint32(bytes4(leading)));
    }
}
