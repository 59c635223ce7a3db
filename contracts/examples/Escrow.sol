// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {ICustody} from "../interfaces/ICustody.sol";
import {IDirectory} from "../interfaces/IDirectory.sol";
import {IRegistry} from "../interfaces/IRegistry.sol";
import {Request, Standing} from "../Types.sol";

/// @title An example of a contract that acts on a verdict. It imports nothing from outside this package.
/// @notice A buyer locks the price of a stone. The seller gets it once the buyer has taken the stone, and the accept
/// that it was taken on is past dispute. If the stone is not handed over by the deadline, the buyer gets it back.
contract Escrow {
    /// @notice How long past the deadline a timely accept from the laboratory keeps the sale open for the hand-over.
    uint256 public constant GRACE = 30 days;

    IRegistry public immutable registry;
    ICustody public immutable custody;
    uint256 public immutable stoneId;
    /// @notice Trusted by both.
    address public immutable laboratory;
    address payable public immutable buyer;
    address payable public immutable seller;
    uint256 public immutable deadline;
    /// @notice An older verification or hand-over says nothing about this sale.
    uint256 public immutable firstRequestId;
    uint256 private immutable _firstBlock;
    uint256 private immutable _earlierRequests;

    bool public closed;

    event Paid(address indexed payee, uint256 amount);

    error AlreadyClosed();
    error NotThisSale(uint256 requestId);
    error NotFinallyAccepted(uint256 requestId);
    error NotHandedOver();
    error TooEarly(uint256 deadline);
    error SellerHasDelivered();
    error PaymentRefused(address payee);

    constructor(
        IRegistry registry_,
        uint256 stoneId_,
        address laboratory_,
        address payable seller_,
        uint256 deadline_
    ) payable {
        registry = registry_;
        custody = ICustody(registry_.custody());
        stoneId = stoneId_;
        laboratory = laboratory_;
        buyer = payable(msg.sender);
        seller = seller_;
        deadline = deadline_;
        firstRequestId = registry_.requestCount() + 1;
        _firstBlock = block.number;
        _earlierRequests = registry_.historyLength(stoneId_);
    }

    /// @notice Anyone pays the seller.
    /// @param requestId The request on which the buyer took the stone, or the laboratory's final accept.
    function release(uint256 requestId) external {
        uint256 takenOn = _deliveredOn();
        if (requestId != takenOn) {
            IRegistry.Verdict memory verdict = registry.verdictOf(requestId);
            bool thisStone = verdict.stoneId == stoneId && verdict.requester == laboratory;
            if (!thisStone || requestId < firstRequestId) revert NotThisSale(requestId);
            if (!registry.isFinalAccept(requestId)) revert NotFinallyAccepted(requestId);
        }
        if (takenOn == 0) revert NotHandedOver();
        if (registry.standingOf(takenOn) == Standing.Disputable) revert NotFinallyAccepted(takenOn);
        _pay(seller);
    }

    /// @notice Anyone repays the buyer.
    function refund() external {
        if (closed) revert AlreadyClosed();
        if (block.timestamp <= deadline) revert TooEarly(deadline);
        if (_deliveredOn() != 0) revert SellerHasDelivered();
        if (block.timestamp <= deadline + GRACE && _awaitsHandOver()) revert TooEarly(deadline + GRACE);
        _pay(buyer);
    }

    function _pay(address payable payee) private {
        if (closed) revert AlreadyClosed();
        closed = true;
        emit Paid(payee, address(this).balance);
        // solhint-disable-next-line avoid-low-level-calls
        (bool paid, ) = payee.call{value: address(this).balance}("");
        if (!paid) revert PaymentRefused(payee);
    }

    /// @dev The request on which the buyer took the stone from the seller. Zero if it has not, if that accept has
    /// fallen, or if the administrator has found the stone stolen.
    function _deliveredOn() private view returns (uint256) {
        ICustody.Step memory step = custody.lastHandOver(stoneId, seller, buyer);
        if (step.blockNumber < _firstBlock) return 0;
        Standing standing = registry.standingOf(step.requestId);
        if (standing == Standing.Disproven) return 0;
        // A buyer could make the accept of its own scan void, by withholding the scan.
        if (standing == Standing.Void && registry.verdictOf(step.requestId).requester != buyer) return 0;
        // A holder's flag does not count, or the buyer could raise one to get its money back.
        address flaggedBy = custody.holdingOf(stoneId).flaggedBy;
        return IDirectory(registry.directory()).isAdministrator(flaggedBy) ? 0 : step.requestId;
    }

    /// @dev Whether the seller still has the stone, and the laboratory had it accepted in time. A seller who floods the
    /// history to make this dear gains only the grace.
    function _awaitsHandOver() private view returns (bool) {
        ICustody.Holding memory holding = custody.holdingOf(stoneId);
        if (holding.holder != seller || holding.flaggedBy != address(0)) return false;
        Request[] memory since = registry.historyOf(stoneId, _earlierRequests, type(uint256).max);
        for (uint256 i = 0; i < since.length; ++i) {
            if (since[i].requester != laboratory || since[i].requestedAt > deadline) continue;
            Standing standing = registry.standingOf(since[i].id);
            if (standing == Standing.Disputable || standing == Standing.Final) return true;
        }
        return false;
    }
}
