// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {Custody} from "../Custody.sol";
import {Directory, Role} from "../Directory.sol";
import {Bounds} from "../libraries/Bounds.sol";
import {Description, Policy, RADIUS_UNIT, Stone} from "../Types.sol";

/// @title The part of the registry that keeps stones and their lineage.
abstract contract Stones {
    uint256 private constant MAX_DROPPED_PPM = 10_000;

    Directory public immutable directory;
    Custody public immutable custody;

    /// @notice Stones are numbered from 1.
    uint256 public stoneCount;

    /// @notice The first stone registered with a reference, or zero. A repeat is allowed, and shown here: refusing
    /// it would stop no thief, who can scan the stone again.
    mapping(bytes32 referenceHash => uint256 stoneId) public firstStoneOf;

    mapping(uint256 stoneId => Stone) internal _stones;

    event StoneRegistered(
        uint256 indexed stoneId,
        address indexed registrar,
        bytes32 indexed referenceHash,
        uint256 parentId
    );
    event StoneCut(uint256 indexed stoneId, address indexed cutter, uint256 firstChildId, uint256 childCount);

    error UnknownStone(uint256 stoneId);
    error StoneRetired(uint256 stoneId);
    /// @notice A stone needs a reference hash, a CID and a weight.
    error IncompleteDescription();
    /// @notice The radii's caps exclude the reference's own surface, or over 1% of the points may be dropped.
    error InvalidPolicy();
    error NoChildren();
    error ChildrenTooHeavy(uint256 childrenUg, uint256 parentUg);

    constructor(Directory directory_) {
        directory = directory_;
        custody = new Custody(directory_);
    }

    /// @notice A registrar registers a stone, and becomes its first holder.
    /// @param origin Where the stone is declared to come from. Nothing checks it.
    function register(Description calldata description, string calldata origin) external returns (uint256 stoneId) {
        directory.checkRole(msg.sender, Role.Registrar);
        Bounds.checkText(origin);
        return _add(description, origin, 0);
    }

    /// @notice A cutter retires a stone that it holds, and registers the stones cut from it.
    function cut(uint256 stoneId, Description[] calldata children) external returns (uint256 firstChildId) {
        Stone storage parent = _liveStone(stoneId);
        directory.checkRole(msg.sender, Role.Cutter);
        require(children.length != 0, NoChildren());
        uint256 childrenUg = 0;
        for (uint256 i = 0; i < children.length; ++i) childrenUg += children[i].weightUg;
        uint256 parentUg = parent.description.weightUg;
        require(childrenUg <= parentUg, ChildrenTooHeavy(childrenUg, parentUg));

        firstChildId = stoneCount + 1;
        parent.firstChildId = uint48(firstChildId);
        parent.childCount = uint48(children.length);
        emit StoneCut(stoneId, msg.sender, firstChildId, children.length);
        custody.retire(stoneId, msg.sender);
        for (uint256 i = 0; i < children.length; ++i) _add(children[i], parent.origin, stoneId);
    }

    function stoneOf(uint256 stoneId) external view returns (Stone memory) {
        return _copy(_stone(stoneId));
    }

    /// @notice The stones numbered from `offset + 1`.
    function stones(uint256 offset, uint256 limit) external view returns (Stone[] memory page) {
        page = new Stone[](Bounds.pageLength(stoneCount, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = _copy(_stones[offset + i + 1]);
    }

    function _stone(uint256 stoneId) internal view returns (Stone storage stone) {
        stone = _stones[stoneId];
        require(stone.id != 0, UnknownStone(stoneId));
    }

    function _liveStone(uint256 stoneId) internal view returns (Stone storage stone) {
        stone = _stone(stoneId);
        require(stone.childCount == 0, StoneRetired(stoneId));
    }

    function _add(
        Description calldata description,
        string memory origin,
        uint256 parentId
    ) private returns (uint256 stoneId) {
        _checkDescription(description);
        stoneId = ++stoneCount;
        Stone storage stone = _stones[stoneId];
        stone.id = uint48(stoneId);
        stone.parentId = uint48(parentId);
        stone.registrar = msg.sender;
        stone.registeredAt = uint48(block.timestamp);
        stone.registeredBlock = uint48(block.number);
        stone.origin = origin;
        stone.description = description;
        if (firstStoneOf[description.referenceHash] == 0) firstStoneOf[description.referenceHash] = stoneId;
        emit StoneRegistered(stoneId, msg.sender, description.referenceHash, parentId);
        custody.mint(stoneId, msg.sender);
    }

    function _checkDescription(Description calldata description) private pure {
        Bounds.checkText(description.referenceCid);
        Bounds.checkText(description.label);
        bool located = description.referenceHash != 0 && bytes(description.referenceCid).length != 0;
        require(located && description.weightUg != 0, IncompleteDescription());
        Policy calldata policy = description.policy;
        bool holdsSurface = policy.minInner <= RADIUS_UNIT && RADIUS_UNIT <= policy.maxOuter;
        require(holdsSurface && policy.maxDroppedPpm <= MAX_DROPPED_PPM, InvalidPolicy());
    }

    /// @dev The compiler repeats a copy's code wherever one is made, and the registry has little room.
    function _copy(Stone storage stone) private pure returns (Stone memory) {
        return stone;
    }
}
