// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {Part} from "./base/Part.sol";
import {ICustody} from "./interfaces/ICustody.sol";
import {IDirectory, Role} from "./interfaces/IDirectory.sol";
import {IProvenance} from "./interfaces/IProvenance.sol";
import {IRegistry} from "./interfaces/IRegistry.sol";
import {Outcome, Status} from "./interfaces/IVerdicts.sol";
import {Bounds} from "./libraries/Bounds.sol";
import {Metadata} from "./libraries/Metadata.sol";
import {Reports} from "./libraries/Reports.sol";
import {Request, Standing} from "./Types.sol";

/// @title Who holds each stone.
/// @notice `ICustody` documents every call.
contract Custody is ICustody, ERC721, Part {
    using SafeCast for uint256;

    /// @dev A step as it is stored. Steps are numbered from 1, so that zero names none.
    struct Entry {
        address actor;
        uint48 time;
        uint48 blockNumber;
        address counterparty;
        uint48 requestId;
        Action action;
        Basis basis;
        /// The stone's `titleStep` before this step.
        uint32 earlierTitleStep;
    }

    /// @dev The part of a holding that neither the token nor the steps keep.
    struct State {
        address receiver;
        uint48 firstRequestId;
        /// The latest hand-over on an accept that has not been undone. Whoever holds the stone holds it through that.
        uint32 titleStep;
        address flaggedBy;
    }

    uint256 public immutable acceptLifetime;
    uint256 public immutable recoveryDelay;

    uint256 private _stoneCount;
    mapping(uint256 stoneId => State) private _states;
    mapping(uint256 stoneId => Entry[]) private _entries;
    mapping(uint256 stoneId => Recovery) private _recoveries;
    /// @dev The first request after the stone was first offered to a receiver that has not taken it since. It outlasts
    /// the offer, or a seller could wipe a rejection by offering again.
    mapping(uint256 stoneId => mapping(address receiver => uint256 requestId)) private _offeredSince;
    mapping(uint256 stoneId => mapping(address giver => mapping(address receiver => uint256 step))) private _handOvers;

    constructor(
        IDirectory directory_,
        uint32 acceptLifetime_,
        uint32 recoveryDelay_
    ) ERC721("Facetproof stone", "STONE") Part(directory_) {
        require(recoveryDelay_ != 0, IRegistry.InvalidSettings());
        acceptLifetime = acceptLifetime_;
        recoveryDelay = recoveryDelay_;
    }

    // Hand-overs

    function offer(uint256 stoneId, address receiver) external {
        _checkHolder(stoneId, msg.sender);
        _checkNotStolen(stoneId);
        _checkParties(msg.sender, receiver);
        _endOffer(stoneId, msg.sender);
        uint48 firstRequestId = (registry().requestCount() + 1).toUint48();
        (_states[stoneId].receiver, _states[stoneId].firstRequestId) = (receiver, firstRequestId);
        if (_offeredSince[stoneId][receiver] == 0) _offeredSince[stoneId][receiver] = firstRequestId;
        _record(stoneId, Action.Offered, msg.sender, receiver);
    }

    function withdrawOffer(uint256 stoneId) external {
        _checkHolder(stoneId, msg.sender);
        require(_states[stoneId].receiver != address(0), NoOffer(stoneId));
        _endOffer(stoneId, msg.sender);
    }

    function take(uint256 stoneId, uint256 requestId) external {
        IRegistry verdicts = registry();
        Request memory request = _checkTaking(stoneId, requestId);
        Standing standing = verdicts.standingOf(requestId);
        require(standing != Standing.Discredited, AcceptDiscredited(requestId));
        require(standing == Standing.Disputable || standing == Standing.Final, RequestNotAccepted(requestId));
        if (request.scanner != address(0)) directory.checkScanner(request.scanner);
        uint256 rejectionId = verdicts.lastRejectionOf(stoneId);
        // The two numbers are equal when the rejection was itself replaced by this accept.
        bool answered = request.requester == msg.sender && requestId >= rejectionId;
        require(answered || rejectionId < _offeredSince[stoneId][msg.sender], RejectedSinceOffer(rejectionId));
        _handOver(stoneId, requestId, Basis.Accept);
        _states[stoneId].titleStep = _entries[stoneId].length.toUint32();
    }

    function takeAltered(uint256 stoneId, uint256 requestId) external {
        Request memory request = _checkTaking(stoneId, requestId);
        bool differs = request.status == Status.Settled && request.outcome != Outcome.Accepted;
        require(differs && Reports.isMeasured(request.reasons), RequestShowsNoChange(requestId));
        _handOver(stoneId, requestId, Basis.Altered);
    }

    function undoHandOver(uint256 stoneId) external {
        require(_states[stoneId].titleStep != 0, NothingToUndo(stoneId));
        Entry storage title = _title(stoneId);
        Standing standing = registry().standingOf(title.requestId);
        bool fallen = standing == Standing.Disproven || standing == Standing.Void;
        // A discredited accept may well be true, so the giver must not get the stone back by it.
        bool byTaker = msg.sender == title.actor && msg.sender == _ownerOf(stoneId);
        require(fallen || (standing == Standing.Discredited && byTaker), NothingToUndo(stoneId));
        _undo(stoneId);
    }

    function acceptFell(uint256 stoneId, uint256 requestId) external onlyRegistry {
        if (_states[stoneId].titleStep != 0 && _title(stoneId).requestId == requestId) _undo(stoneId);
    }

    // Theft and lost keys

    function flagStolen(uint256 stoneId) external {
        bool administrator = directory.isAdministrator(msg.sender);
        require(ownerOf(stoneId) == msg.sender || administrator, NotHolder(stoneId, msg.sender));
        State storage state = _states[stoneId];
        if (!administrator || state.flaggedBy == msg.sender) _checkNotStolen(stoneId);
        _endOffer(stoneId, msg.sender);
        state.flaggedBy = msg.sender;
        _record(stoneId, Action.FlaggedStolen, msg.sender, address(0));
    }

    function clearStolen(uint256 stoneId) external {
        State storage state = _states[stoneId];
        require(state.flaggedBy != address(0), StoneNotStolen(stoneId));
        bool ownFlag = msg.sender == state.flaggedBy && msg.sender == _ownerOf(stoneId);
        require(ownFlag || directory.isAdministrator(msg.sender), NotFlagger(stoneId, msg.sender));
        state.flaggedBy = address(0);
        _record(stoneId, Action.FlagCleared, msg.sender, address(0));
    }

    function announceRecovery(uint256 stoneId, address to) external {
        directory.checkAdministrator(msg.sender);
        require(ownerOf(stoneId) != to && to != address(0), InvalidReceiver(to));
        uint48 dueAt = (block.timestamp + recoveryDelay).toUint48();
        _recoveries[stoneId] = Recovery({to: to, dueAt: dueAt});
        emit RecoveryAnnounced(stoneId, to, dueAt);
    }

    function cancelRecovery(uint256 stoneId) external {
        if (!directory.isAdministrator(msg.sender)) _checkHolder(stoneId, msg.sender);
        require(_recoveries[stoneId].to != address(0), NoRecovery(stoneId));
        _endRecovery(stoneId, msg.sender);
    }

    function completeRecovery(uint256 stoneId) external {
        Recovery memory recovery = _recoveries[stoneId];
        require(recovery.to != address(0), NoRecovery(stoneId));
        require(block.timestamp >= recovery.dueAt, RecoveryNotDue(stoneId, recovery.dueAt));
        delete _recoveries[stoneId];
        _endOffer(stoneId, recovery.to);
        _move(stoneId, recovery.to, 0, Basis.Recovery);
    }

    // A token's beginning and end

    function mint(uint256 stoneId, address holder) external onlyRegistry {
        _stoneCount = stoneId;
        _mint(holder, stoneId);
        _record(stoneId, Action.Registered, holder, address(0));
    }

    function retire(uint256 stoneId, address cutter) external onlyRegistry {
        _checkHolder(stoneId, cutter);
        _checkNotStolen(stoneId);
        _endOffer(stoneId, cutter);
        _endRecovery(stoneId, cutter);
        _burn(stoneId);
        _record(stoneId, Action.Retired, cutter, address(0));
    }

    // Views

    function holdings(uint256 offset, uint256 limit) external view returns (Holding[] memory page) {
        page = new Holding[](Bounds.pageLength(_stoneCount, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = holdingOf(offset + i + 1);
    }

    function stepsOf(uint256 stoneId, uint256 offset, uint256 limit) external view returns (Step[] memory page) {
        page = new Step[](Bounds.pageLength(_entries[stoneId].length, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = _step(_entries[stoneId][offset + i]);
    }

    function basesOf(uint256 stoneId, uint256 offset, uint256 limit) external view returns (Basis[] memory page) {
        page = new Basis[](Bounds.pageLength(_entries[stoneId].length, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = _entries[stoneId][offset + i].basis;
    }

    function lastHandOver(uint256 stoneId, address giver, address receiver) external view returns (Step memory step) {
        uint256 number = _handOvers[stoneId][giver][receiver];
        if (number != 0) step = _step(_entries[stoneId][number - 1]);
    }

    function recoveryOf(uint256 stoneId) external view returns (Recovery memory) {
        return _recoveries[stoneId];
    }

    function mayRequest(uint256 stoneId, address account) external view returns (bool) {
        address holder = _ownerOf(stoneId);
        if (holder == address(0)) return false;
        return account == holder || account == _states[stoneId].receiver || directory.hasRole(account, Role.Laboratory);
    }

    function holdingOf(uint256 stoneId) public view returns (Holding memory) {
        State storage state = _states[stoneId];
        return
            Holding({
                holder: _ownerOf(stoneId),
                receiver: state.receiver,
                firstRequestId: state.firstRequestId,
                flaggedBy: state.flaggedBy,
                stepCount: _entries[stoneId].length
            });
    }

    function tokenURI(uint256 tokenId) public view override returns (string memory) {
        _requireOwned(tokenId);
        return Metadata.uri(_provenance().stoneOf(tokenId), _states[tokenId].flaggedBy != address(0));
    }

    function approve(address, uint256) public pure override {
        revert HandOverRequired();
    }

    function setApprovalForAll(address, bool) public pure override {
        revert HandOverRequired();
    }

    /// @dev Every form of `transferFrom` comes here with its caller as `auth`. This contract's own moves have none.
    function _update(address to, uint256 stoneId, address auth) internal override returns (address) {
        require(auth == address(0), HandOverRequired());
        return super._update(to, stoneId, auth);
    }

    function _handOver(uint256 stoneId, uint256 requestId, Basis basis) private {
        (_states[stoneId].receiver, _states[stoneId].firstRequestId) = (address(0), 0);
        delete _offeredSince[stoneId][msg.sender];
        address giver = _ownerOf(stoneId);
        _move(stoneId, msg.sender, requestId, basis);
        _handOvers[stoneId][giver][msg.sender] = _entries[stoneId].length;
    }

    /// @dev Must never revert, or a holder could make a false accept irrefutable. A later taking as altered falls with
    /// the hand-over, since no accept has shown the stone since.
    function _undo(uint256 stoneId) private {
        Entry storage title = _title(stoneId);
        _states[stoneId].titleStep = title.earlierTitleStep;
        if (_ownerOf(stoneId) == address(0)) return _provenance().disproveCut(stoneId);
        _endOffer(stoneId, title.counterparty);
        _move(stoneId, title.counterparty, title.requestId, Basis.Undone);
    }

    function _move(uint256 stoneId, address to, uint256 requestId, Basis basis) private {
        _endRecovery(stoneId, to);
        Entry storage entry = _record(stoneId, Action.Taken, to, _update(to, stoneId, address(0)));
        (entry.requestId, entry.basis) = (requestId.toUint48(), basis);
        entry.earlierTitleStep = _states[stoneId].titleStep;
        emit HolderChanged(stoneId, to, requestId, basis);
    }

    /// @dev Every offer ends in a step of its own, `OfferWithdrawn` or `Taken`.
    function _endOffer(uint256 stoneId, address actor) private {
        State storage state = _states[stoneId];
        if (state.receiver == address(0)) return;
        _record(stoneId, Action.OfferWithdrawn, actor, state.receiver);
        (state.receiver, state.firstRequestId) = (address(0), 0);
    }

    function _endRecovery(uint256 stoneId, address actor) private {
        if (_recoveries[stoneId].to == address(0)) return;
        delete _recoveries[stoneId];
        emit RecoveryCancelled(stoneId, actor);
    }

    function _record(
        uint256 stoneId,
        Action action,
        address actor,
        address counterparty
    ) private returns (Entry storage entry) {
        entry = _entries[stoneId].push();
        (entry.actor, entry.time, entry.blockNumber) = (actor, block.timestamp.toUint48(), block.number.toUint48());
        (entry.counterparty, entry.action) = (counterparty, action);
        emit CustodyStep(stoneId, actor, action, counterparty);
    }

    /// @dev Reverts unless the caller may take the stone, and the request is one made for this offer.
    function _checkTaking(uint256 stoneId, uint256 requestId) private view returns (Request memory request) {
        address holder = ownerOf(stoneId);
        _checkNotStolen(stoneId);
        require(_states[stoneId].receiver == msg.sender, NotReceiver(stoneId, msg.sender));
        _checkParties(holder, msg.sender);
        request = registry().requestOf(requestId);
        require(request.stoneId == stoneId, RequestOfAnotherStone(requestId, request.stoneId));
        require(requestId >= _states[stoneId].firstRequestId, RequestBeforeOffer(requestId));
        uint256 servesUntil = request.requestedAt + acceptLifetime;
        require(block.timestamp <= servesUntil, RequestTooOld(requestId, servesUntil));
    }

    function _checkParties(address holder, address receiver) private view {
        bool allowed = directory.hasAnyRole(receiver) || directory.hasRole(holder, Role.Retailer);
        require(allowed && receiver != address(0) && receiver != holder, InvalidReceiver(receiver));
    }

    function _checkHolder(uint256 stoneId, address account) private view {
        require(ownerOf(stoneId) == account, NotHolder(stoneId, account));
    }

    function _checkNotStolen(uint256 stoneId) private view {
        require(_states[stoneId].flaggedBy == address(0), StoneStolen(stoneId));
    }

    function _provenance() private view returns (IProvenance) {
        return IProvenance(registry().provenance());
    }

    function _title(uint256 stoneId) private view returns (Entry storage) {
        return _entries[stoneId][_states[stoneId].titleStep - 1];
    }

    function _step(Entry storage entry) private view returns (Step memory) {
        return Step(entry.actor, entry.time, entry.blockNumber, entry.action, entry.counterparty, entry.requestId);
    }
}
