// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// @title What registering and cutting can refuse, whether through the registry or the provenance contract.
interface IStoneErrors {
    error UnknownStone(uint256 stoneId);
    error StoneRetired(uint256 stoneId);
    /// @notice A stone needs a reference hash, a CID and a weight.
    error IncompleteDescription();
    /// @notice The radii's caps exclude the reference's own surface, or over 1% of the points may be dropped.
    error InvalidPolicy();
    /// @notice Only a registrar may give a child a looser policy than its parent's.
    /// @param field The first field of `Policy` that is looser.
    error PolicyLoosened(uint256 parentId, string field);
    error NoChildren();
    error ChildrenTooHeavy(uint256 childrenUg, uint256 parentUg);
    error PlacementRequired(uint256 stoneId);
    error TooManyGenerations(uint256 stoneId, uint256 limit);
}
