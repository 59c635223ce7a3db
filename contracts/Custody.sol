// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {Directory, Role} from "./Directory.sol";
import {IVerdicts, Outcome, Status} from "./interfaces/IVerdicts.sol";
import {Bounds} from "./libraries/Bounds.sol";

/// @title Who holds each stone, as an ERC-721 token that moves only on a verified hand-over.
/// @dev Every ERC-721 call that would move or approve a token reverts. A hand-over is not undone if its report is
/// later overturned, since the stone itself has moved: its step names the request, whose status shows it.
contract Custody is ERC721 {
    enum Action {
        Registered,
        Offered,
        OfferWithdrawn,
        Taken,
        FlaggedStolen,
        FlagCleared,
        Retired
    }

    struct Step {
        address actor;
        uint48 time;
        uint48 blockNumber;
        Action action;
        /// The receiver of an offer, or the holder from whom the stone was taken.
        address counterparty;
        /// The accepted request on which the stone was taken.
        uint48 requestId;
    }

    struct Holding {
        address holder;
        /// Zero unless an offer is open.
        address receiver;
        /// The first request number that was given out after the offer.
        uint48 firstRequestId;
        /// Zero unless the stone is flagged stolen.
        address flaggedBy;
        uint256 stepCount;
    }

    /// @dev The part of a holding that neither the token nor the steps keep.
    struct State {
        address receiver;
        uint48 firstRequestId;
        address flaggedBy;
    }

    IVerdicts public immutable registry;
    Directory public immutable directory;

    uint256 private _stoneCount;
    mapping(uint256 stoneId => State) private _states;
    mapping(uint256 stoneId => Step[]) private _steps;

    event CustodyStep(uint256 indexed stoneId, address indexed actor, Action action, address counterparty);

    error NotRegistry(address caller);
    error NotHolder(uint256 stoneId, address account);
    error NotReceiver(uint256 stoneId, address account);
    /// @notice A stone goes to another actor with a role. Only a retailer may offer it to anyone else.
    error InvalidReceiver(address receiver);
    error NoOffer(uint256 stoneId);
    error RequestOfAnotherStone(uint256 requestId, uint256 stoneId);
    error RequestBeforeOffer(uint256 requestId);
    error RequestNotAccepted(uint256 requestId);
    error StoneStolen(uint256 stoneId);
    error StoneNotStolen(uint256 stoneId);
    error NotFlagger(uint256 stoneId, address account);
    /// @notice Use `offer` and `take`.
    error HandOverRequired();

    modifier onlyRegistry() {
        require(msg.sender == address(registry), NotRegistry(msg.sender));
        _;
    }

    /// @dev Created by the registry.
    constructor(Directory directory_) ERC721("Facetproof stone", "STONE") {
        registry = IVerdicts(msg.sender);
        directory = directory_;
    }

    /// @notice The holder offers a stone, in place of any open offer.
    function offer(uint256 stoneId, address receiver) external {
        _checkHolder(stoneId, msg.sender);
        _checkNotStolen(stoneId);
        bool allowed = directory.hasAnyRole(receiver) || directory.hasRole(msg.sender, Role.Retailer);
        require(allowed && receiver != address(0) && receiver != msg.sender, InvalidReceiver(receiver));
        _endOffer(stoneId, msg.sender);
        _states[stoneId].receiver = receiver;
        _states[stoneId].firstRequestId = uint48(registry.requestCount() + 1);
        _record(stoneId, Action.Offered, msg.sender, receiver, 0);
    }

    function withdrawOffer(uint256 stoneId) external {
        _checkHolder(stoneId, msg.sender);
        require(_states[stoneId].receiver != address(0), NoOffer(stoneId));
        _endOffer(stoneId, msg.sender);
    }

    /// @notice The receiver takes a stone, on an accepted verification that was requested after the offer.
    /// @dev The report may still be open to dispute. A receiver who wants certainty waits for `isFinalAccept`.
    function take(uint256 stoneId, uint256 requestId) external {
        address holder = ownerOf(stoneId);
        _checkNotStolen(stoneId);
        State storage state = _states[stoneId];
        require(state.receiver == msg.sender, NotReceiver(stoneId, msg.sender));
        IVerdicts.Verdict memory verdict = registry.verdictOf(requestId);
        require(verdict.stoneId == stoneId, RequestOfAnotherStone(requestId, verdict.stoneId));
        require(requestId >= state.firstRequestId, RequestBeforeOffer(requestId));
        require(verdict.status == Status.Settled && verdict.outcome == Outcome.Accepted, RequestNotAccepted(requestId));
        delete _states[stoneId];
        _transfer(holder, msg.sender, stoneId);
        _record(stoneId, Action.Taken, msg.sender, holder, requestId);
    }

    /// @notice The holder or the administrator stops a stone's transfer and cutting, and ends any offer.
    /// @dev The administrator may flag again over the holder's flag, which a thief with the holder's key could clear.
    function flagStolen(uint256 stoneId) external {
        bool administrator = msg.sender == directory.owner();
        require(ownerOf(stoneId) == msg.sender || administrator, NotHolder(stoneId, msg.sender));
        State storage state = _states[stoneId];
        if (!administrator || state.flaggedBy == msg.sender) _checkNotStolen(stoneId);
        _endOffer(stoneId, msg.sender);
        state.flaggedBy = msg.sender;
        _record(stoneId, Action.FlaggedStolen, msg.sender, address(0), 0);
    }

    /// @notice The administrator clears any flag, and the holder its own.
    function clearStolen(uint256 stoneId) external {
        State storage state = _states[stoneId];
        require(state.flaggedBy != address(0), StoneNotStolen(stoneId));
        bool ownFlag = msg.sender == state.flaggedBy && msg.sender == _ownerOf(stoneId);
        require(ownFlag || msg.sender == directory.owner(), NotFlagger(stoneId, msg.sender));
        state.flaggedBy = address(0);
        _record(stoneId, Action.FlagCleared, msg.sender, address(0), 0);
    }

    /// @notice The registry gives a new stone to its registrar or cutter.
    function mint(uint256 stoneId, address holder) external onlyRegistry {
        _stoneCount = stoneId;
        _mint(holder, stoneId);
        _record(stoneId, Action.Registered, holder, address(0), 0);
    }

    /// @notice The registry burns the token of a stone that its holder has cut.
    function retire(uint256 stoneId, address cutter) external onlyRegistry {
        _checkHolder(stoneId, cutter);
        _checkNotStolen(stoneId);
        _endOffer(stoneId, cutter);
        _burn(stoneId);
        _record(stoneId, Action.Retired, cutter, address(0), 0);
    }

    /// @notice The holdings of the stones numbered from `offset + 1`.
    function holdings(uint256 offset, uint256 limit) external view returns (Holding[] memory page) {
        page = new Holding[](Bounds.pageLength(_stoneCount, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = holdingOf(offset + i + 1);
    }

    /// @notice Oldest first.
    function stepsOf(uint256 stoneId, uint256 offset, uint256 limit) external view returns (Step[] memory page) {
        Step[] storage steps = _steps[stoneId];
        page = new Step[](Bounds.pageLength(steps.length, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = steps[offset + i];
    }

    /// @notice Unlike `ownerOf` this never reverts: the holder of a retired or unknown stone is zero.
    function holdingOf(uint256 stoneId) public view returns (Holding memory) {
        State storage state = _states[stoneId];
        return
            Holding({
                holder: _ownerOf(stoneId),
                receiver: state.receiver,
                firstRequestId: state.firstRequestId,
                flaggedBy: state.flaggedBy,
                stepCount: _steps[stoneId].length
            });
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

    /// @dev Every offer ends in a step of its own, `OfferWithdrawn` or `Taken`.
    function _endOffer(uint256 stoneId, address actor) private {
        State storage state = _states[stoneId];
        if (state.receiver == address(0)) return;
        _record(stoneId, Action.OfferWithdrawn, actor, state.receiver, 0);
        (state.receiver, state.firstRequestId) = (address(0), 0);
    }

    function _record(uint256 stoneId, Action action, address actor, address counterparty, uint256 requestId) private {
        _steps[stoneId].push(
            Step({
                actor: actor,
                time: uint48(block.timestamp),
                blockNumber: uint48(block.number),
                action: action,
                counterparty: counterparty,
                requestId: uint48(requestId)
            })
        );
        emit CustodyStep(stoneId, actor, action, counterparty);
    }

    function _checkHolder(uint256 stoneId, address account) private view {
        require(ownerOf(stoneId) == account, NotHolder(stoneId, account));
    }

    function _checkNotStolen(uint256 stoneId) private view {
        require(_states[stoneId].flaggedBy == address(0), StoneStolen(stoneId));
    }
}
