// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {Part} from "./base/Part.sol";
import {ICustody} from "./interfaces/ICustody.sol";
import {IDirectory, Role} from "./interfaces/IDirectory.sol";
import {IProvenance} from "./interfaces/IProvenance.sol";
import {Bounds} from "./libraries/Bounds.sol";
import {Placement} from "./libraries/Placements.sol";
import {Policies} from "./libraries/Policies.sol";
import {Description, Papers, Stone} from "./Types.sol";

/// @title The stones, their papers, and what each was cut from.
/// @notice `IProvenance` documents every call.
contract Provenance is IProvenance, Part {
    using SafeCast for uint256;

    /// @dev A stone's place in its family, in one slot, since views walk up through these.
    struct Link {
        uint48 parentId;
        /// How many ancestors it has.
        uint8 generation;
        bool placed;
        bool placementRefuted;
        bool reenrolled;
        /// Whether it reached its cutter on an accept that has fallen.
        bool cutDisproven;
        /// Whether proof was required of this very stone. Its descendants inherit that.
        bool proofRequired;
        uint32 floorShiftNm;
        uint32 floorScalePpm;
    }

    struct Record {
        address registrar;
        uint48 registeredAt;
        uint48 registeredBlock;
        uint48 firstChildId;
        uint48 childCount;
        /// Empty but for a stone with no parent.
        string origin;
        Description description;
    }

    /// @dev Bounds the walk from a stone to its rough.
    uint256 private constant MAX_GENERATIONS = 32;
    uint256 private constant REENROLLED_WEIGHT_PERCENT = 101;

    uint256 public stoneCount;
    mapping(bytes32 referenceHash => uint256 stoneId) public firstStoneOf;

    mapping(uint256 stoneId => Record) private _records;
    mapping(uint256 stoneId => Link) private _links;
    mapping(uint256 stoneId => Placement) private _placements;
    mapping(uint256 stoneId => Papers) private _papers;

    constructor(IDirectory directory_) Part(directory_) {}

    function register(
        Description calldata description,
        string calldata origin,
        Papers calldata papers,
        bool proofRequired
    ) external returns (uint256 stoneId) {
        stoneId = _register(msg.sender, description, origin);
        _setPapers(stoneId, papers);
        if (proofRequired) _requireProof(stoneId);
    }

    function registerFor(
        address registrar,
        Description calldata description,
        string calldata origin
    ) external onlyRegistry returns (uint256) {
        return _register(registrar, description, origin);
    }

    function cut(
        uint256 stoneId,
        Description[] calldata children,
        Placement[] calldata placements
    ) external returns (uint256 firstChildId) {
        _checkPlacements(stoneId, placements.length, children.length);
        firstChildId = _cut(msg.sender, stoneId, children);
        _place(stoneId, firstChildId, placements);
    }

    function cutFor(
        address cutter,
        uint256 stoneId,
        Description[] calldata children
    ) external onlyRegistry returns (uint256) {
        _checkPlacements(stoneId, 0, children.length);
        return _cut(cutter, stoneId, children);
    }

    function reenrol(
        uint256 stoneId,
        Description calldata description,
        Placement[] calldata placements
    ) external returns (uint256 newStoneId) {
        _checkPlacements(stoneId, placements.length, 1);
        directory.checkRole(msg.sender, Role.Laboratory);
        ICustody.Holding memory holding = _holdingOf(stoneId);
        require(msg.sender == holding.holder || msg.sender == holding.receiver, NotHolder(stoneId, msg.sender));
        uint256 parentUg = _records[stoneId].description.weightUg;
        bool withinError = uint256(description.weightUg) * 100 <= parentUg * REENROLLED_WEIGHT_PERCENT;
        require(withinError, ChildrenTooHeavy(description.weightUg, parentUg));

        newStoneId = _retire(stoneId, msg.sender, holding.holder, 1);
        _addChild(stoneId, description, msg.sender, holding.holder);
        _links[newStoneId].reenrolled = true;
        _place(stoneId, newStoneId, placements);
        emit StoneReenrolled(stoneId, newStoneId, msg.sender);
        _setPapers(newStoneId, _papers[stoneId]);
    }

    function setPapers(uint256 stoneId, Papers calldata papers) external {
        Record storage record = _live(stoneId);
        require(_holdingOf(stoneId).holder == msg.sender, NotHolder(stoneId, msg.sender));
        if (record.registrar != msg.sender && !directory.hasRole(msg.sender, Role.Registrar)) {
            directory.checkRole(msg.sender, Role.Laboratory);
        }
        _setPapers(stoneId, papers);
    }

    function requireProof(uint256 stoneId) external {
        _known(stoneId);
        directory.checkRole(msg.sender, Role.Registrar);
        (, uint256 roughId) = _trace(stoneId);
        bool party = _records[roughId].registrar == msg.sender || _holdingOf(stoneId).holder == msg.sender;
        require(party, NotHolder(stoneId, msg.sender));
        _requireProof(stoneId);
    }

    function refuteLineage(uint256 stoneId) external {
        require(msg.sender == registry().disputes(), NotDisputes(msg.sender));
        if (_links[stoneId].placementRefuted) return;
        _links[stoneId].placementRefuted = true;
        emit LineageRefuted(stoneId);
    }

    function disproveCut(uint256 stoneId) external {
        require(msg.sender == registry().custody(), NotCustody(msg.sender));
        _links[stoneId].cutDisproven = true;
        emit CutDisproven(stoneId, _records[stoneId].firstChildId, _records[stoneId].childCount);
    }

    function stones(uint256 offset, uint256 limit) external view returns (Stone[] memory page) {
        page = new Stone[](Bounds.pageLength(stoneCount, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = stoneOf(offset + i + 1);
    }

    function descents(uint256 offset, uint256 limit) external view returns (Descent[] memory page) {
        page = new Descent[](Bounds.pageLength(stoneCount, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = descentOf(offset + i + 1);
    }

    function papersPage(uint256 offset, uint256 limit) external view returns (Papers[] memory page) {
        page = new Papers[](Bounds.pageLength(stoneCount, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = papersOf(offset + i + 1);
    }

    function placementOf(uint256 stoneId) external view returns (Placement memory) {
        _known(stoneId);
        require(_links[stoneId].placed, NotPlaced(stoneId));
        return _placements[stoneId];
    }

    function stoneOf(uint256 stoneId) public view returns (Stone memory stone) {
        Record storage record = _known(stoneId);
        (Descent memory descent, uint256 roughId) = _trace(stoneId);
        stone.id = stoneId.toUint48();
        stone.parentId = _links[stoneId].parentId;
        stone.firstChildId = record.firstChildId;
        stone.childCount = record.childCount;
        stone.registrar = record.registrar;
        stone.registeredAt = record.registeredAt;
        stone.registeredBlock = record.registeredBlock;
        if (!descent.originLost) stone.origin = _records[roughId].origin;
        stone.description = record.description;
    }

    function descentOf(uint256 stoneId) public view returns (Descent memory descent) {
        _known(stoneId);
        (descent, ) = _trace(stoneId);
    }

    function papersOf(uint256 stoneId) public view returns (Papers memory) {
        _known(stoneId);
        return _papers[stoneId];
    }

    function _register(
        address registrar,
        Description calldata description,
        string calldata origin
    ) private returns (uint256 stoneId) {
        directory.checkRole(registrar, Role.Registrar);
        Bounds.checkText(origin);
        _checkDescription(description);
        stoneId = _add(0, description, registrar, registrar, Policies.floorOf(description.policy));
        _records[stoneId].origin = origin;
    }

    function _cut(address cutter, uint256 stoneId, Description[] calldata children) private returns (uint256 firstId) {
        directory.checkRole(cutter, Role.Cutter);
        require(children.length != 0, NoChildren());
        uint256 childrenUg = 0;
        for (uint256 i = 0; i < children.length; ++i) childrenUg += children[i].weightUg;
        uint256 parentUg = _records[stoneId].description.weightUg;
        require(childrenUg <= parentUg, ChildrenTooHeavy(childrenUg, parentUg));

        firstId = _retire(stoneId, cutter, cutter, children.length);
        for (uint256 i = 0; i < children.length; ++i) _addChild(stoneId, children[i], cutter, cutter);
    }

    function _retire(uint256 stoneId, address cutter, address holder, uint256 count) private returns (uint256 firstId) {
        require(_links[stoneId].generation < MAX_GENERATIONS, TooManyGenerations(stoneId, MAX_GENERATIONS));
        firstId = stoneCount + 1;
        (_records[stoneId].firstChildId, _records[stoneId].childCount) = (firstId.toUint48(), count.toUint48());
        registry().retireStone(stoneId, cutter, holder, firstId, count);
    }

    function _addChild(uint256 parentId, Description calldata child, address cutter, address holder) private {
        _checkDescription(child);
        Policies.Floor memory floor = Policies.floorOf(child.policy);
        if (!directory.hasRole(cutter, Role.Registrar)) {
            Description storage parent = _records[parentId].description;
            floor = Policies.Floor(_links[parentId].floorShiftNm, _links[parentId].floorScalePpm);
            bool sameShape = child.referenceHash == parent.referenceHash;
            string memory field = Policies.looserField(child.policy, parent.policy, floor, sameShape);
            require(bytes(field).length == 0, PolicyLoosened(parentId, field));
            floor = Policies.lowered(floor, child.policy);
        }
        _add(parentId, child, cutter, holder, floor);
    }

    function _add(
        uint256 parentId,
        Description calldata description,
        address registrar,
        address holder,
        Policies.Floor memory floor
    ) private returns (uint256 stoneId) {
        stoneId = ++stoneCount;
        Record storage record = _records[stoneId];
        record.registrar = registrar;
        record.registeredAt = block.timestamp.toUint48();
        record.registeredBlock = block.number.toUint48();
        record.description = description;
        Link storage link = _links[stoneId];
        (link.floorShiftNm, link.floorScalePpm) = (floor.facetShiftNm, floor.scaleErrorPpm);
        if (parentId != 0) (link.parentId, link.generation) = (parentId.toUint48(), _links[parentId].generation + 1);
        if (firstStoneOf[description.referenceHash] == 0) firstStoneOf[description.referenceHash] = stoneId;
        registry().addStone(stoneId, parentId, registrar, holder, description.referenceHash, description.policy);
    }

    function _place(uint256 parentId, uint256 firstChildId, Placement[] calldata placements) private {
        for (uint256 i = 0; i < placements.length; ++i) {
            _links[firstChildId + i].placed = true;
            _placements[firstChildId + i] = placements[i];
            emit ChildPlaced(firstChildId + i, parentId, placements[i]);
        }
    }

    function _setPapers(uint256 stoneId, Papers memory papers) private {
        Bounds.checkText(papers.laboratory);
        Bounds.checkText(papers.reportNumber);
        Bounds.checkText(papers.kimberleyNumber);
        Bounds.checkText(papers.kimberleyFrom);
        Bounds.checkText(papers.kimberleyTo);
        _papers[stoneId] = papers;
        emit PapersSet(stoneId, msg.sender, papers);
    }

    function _requireProof(uint256 stoneId) private {
        _links[stoneId].proofRequired = true;
        emit ProofRequired(stoneId, msg.sender);
    }

    /// @dev Reverts unless the stone is live and may be cut with so many placements.
    function _checkPlacements(uint256 stoneId, uint256 placements, uint256 children) private view {
        _live(stoneId);
        if (placements == 0) require(!descentOf(stoneId).proofRequired, PlacementRequired(stoneId));
        else require(placements == children, WrongListLength(placements, children));
    }

    function _trace(uint256 stoneId) private view returns (Descent memory descent, uint256 roughId) {
        descent.lineage = _lineageOf(stoneId);
        descent.reenrolled = _links[stoneId].reenrolled;
        for (uint256 id = stoneId; id != 0; id = _links[id].parentId) {
            if (_links[id].proofRequired) descent.proofRequired = true;
            if (_lineageOf(id) == Lineage.Refuted) descent.originLost = true;
            roughId = id;
        }
    }

    function _lineageOf(uint256 stoneId) private view returns (Lineage) {
        Link storage link = _links[stoneId];
        if (link.parentId == 0) return Lineage.None;
        if (link.placementRefuted || _links[link.parentId].cutDisproven) return Lineage.Refuted;
        return link.placed ? Lineage.Proven : Lineage.Declared;
    }

    function _holdingOf(uint256 stoneId) private view returns (ICustody.Holding memory) {
        return ICustody(registry().custody()).holdingOf(stoneId);
    }

    function _known(uint256 stoneId) private view returns (Record storage record) {
        record = _records[stoneId];
        require(record.registrar != address(0), UnknownStone(stoneId));
    }

    function _live(uint256 stoneId) private view returns (Record storage record) {
        record = _known(stoneId);
        require(record.childCount == 0, StoneRetired(stoneId));
    }

    function _checkDescription(Description calldata description) private pure {
        Bounds.checkText(description.referenceCid);
        Bounds.checkText(description.label);
        bool located = description.referenceHash != 0 && bytes(description.referenceCid).length != 0;
        require(located && description.weightUg != 0, IncompleteDescription());
        require(Policies.isValid(description.policy), InvalidPolicy());
    }
}
