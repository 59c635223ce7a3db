// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {Placement} from "../libraries/Placements.sol";
import {Description, Papers, Stone} from "../Types.sol";
import {IStoneErrors} from "./IStoneErrors.sol";

/// @title The stones, their papers, and what each was cut from.
/// @notice The registry announces every new stone and cut in its own events. Every list is read in pages: at most
/// `limit` stones, numbered from `offset + 1`.
interface IProvenance is IStoneErrors {
    /// @notice What ties a stone to its parent.
    enum Lineage {
        /// It has no parent.
        None,
        /// Only the weights were checked.
        Declared,
        /// Its cutter committed to a placement inside the parent, which one point would refute.
        Proven,
        /// Its placement was refuted, or the accept on which the parent reached its cutter has fallen.
        Refuted
    }

    struct Descent {
        Lineage lineage;
        /// Whether it is its parent, enrolled again by a laboratory after a chip.
        bool reenrolled;
        /// Whether what is cut from it must be placed.
        bool proofRequired;
        /// Whether its lineage, or an ancestor's, is refuted. Its `origin` then reads empty.
        bool originLost;
    }

    event PapersSet(uint256 indexed stoneId, address indexed actor, Papers papers);
    event ProofRequired(uint256 indexed stoneId, address indexed registrar);
    event ChildPlaced(uint256 indexed stoneId, uint256 indexed parentId, Placement placement);
    /// @param stoneId The retired stone.
    event StoneReenrolled(uint256 indexed stoneId, uint256 indexed newStoneId, address indexed laboratory);
    /// @notice The stone's lineage is refuted. Its descendants lose their origin too, with no event of their own.
    event LineageRefuted(uint256 indexed stoneId);
    /// @notice The lineage of each of this stone's children is refuted.
    event CutDisproven(uint256 indexed stoneId, uint256 firstChildId, uint256 childCount);

    /// @notice Give one for each child, or none.
    error WrongListLength(uint256 length, uint256 children);
    error NotHolder(uint256 stoneId, address account);
    error NotPlaced(uint256 stoneId);
    error NotDisputes(address caller);
    error NotCustody(address caller);

    /// @notice A registrar registers a stone, and becomes its first holder.
    /// @param origin Where the stone is declared to come from. Nothing checks it.
    /// @param proofRequired Whether every cut of this stone and its descendants must place its children.
    function register(
        Description calldata description,
        string calldata origin,
        Papers calldata papers,
        bool proofRequired
    ) external returns (uint256 stoneId);

    /// @notice A cutter retires a stone that it holds, and registers the stones cut from it. They weigh no more than it
    /// did, inherit its origin, and have no looser policies unless the cutter is a registrar.
    /// @param placements Where each child lay in the parent. With none, their lineage is only declared.
    /// @return firstChildId The children are numbered in a row.
    function cut(
        uint256 stoneId,
        Description[] calldata children,
        Placement[] calldata placements
    ) external returns (uint256 firstChildId);

    /// @notice A laboratory that holds a stone, or has been offered it, gives it a new reference. The stone is retired,
    /// and its only child keeps its holder, origin and papers.
    /// @param description May weigh up to 1% more, which is a scanner's error. Its policy is held as in a cut.
    /// @param placements The new shape's place in the old, or none.
    function reenrol(
        uint256 stoneId,
        Description calldata description,
        Placement[] calldata placements
    ) external returns (uint256 newStoneId);

    /// @notice The holder replaces a stone's papers, if it described the stone or is a laboratory or a registrar.
    function setPapers(uint256 stoneId, Papers calldata papers) external;

    /// @notice A registrar that holds a stone, or registered its rough, requires for good that every cut of it and of
    /// its descendants place its children.
    function requireProof(uint256 stoneId) external;

    /// @notice The registry passes on its own `register`.
    function registerFor(
        address registrar,
        Description calldata description,
        string calldata origin
    ) external returns (uint256 stoneId);

    /// @notice The registry passes on its own `cut`.
    function cutFor(
        address cutter,
        uint256 stoneId,
        Description[] calldata children
    ) external returns (uint256 firstChildId);

    /// @notice The disputes contract records that a stone's placement is false.
    function refuteLineage(uint256 stoneId) external;

    /// @notice The custody contract records that a stone reached its cutter on an accept that has fallen.
    function disproveCut(uint256 stoneId) external;

    /// @notice Stones are numbered from 1.
    function stoneCount() external view returns (uint256);

    /// @notice The first stone registered with a reference, or zero. A repeat is allowed, and shown here: refusing it
    /// would stop no thief, who can scan the stone again.
    function firstStoneOf(bytes32 referenceHash) external view returns (uint256 stoneId);

    /// @notice Reverts with `UnknownStone` for a number not yet given out, as do the other views of one stone.
    function stoneOf(uint256 stoneId) external view returns (Stone memory);

    /// @notice A page of `stoneOf`.
    function stones(uint256 offset, uint256 limit) external view returns (Stone[] memory page);

    /// @notice What ties a stone to its parent, and what it inherits from all its ancestors.
    function descentOf(uint256 stoneId) external view returns (Descent memory);

    /// @notice A page of `descentOf`.
    function descents(uint256 offset, uint256 limit) external view returns (Descent[] memory page);

    /// @notice The latest papers. Earlier ones are in `PapersSet`.
    function papersOf(uint256 stoneId) external view returns (Papers memory);

    /// @notice A page of `papersOf`.
    function papersPage(uint256 offset, uint256 limit) external view returns (Papers[] memory page);

    /// @notice Where a stone lay in its parent, refuted or not. Reverts with `NotPlaced` if its cutter did not say.
    function placementOf(uint256 stoneId) external view returns (Placement memory);
}
