// SPDX-License-Identifier: MIT
pragma solidity ^0.8.30;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IVerdicts} from "../interfaces/IVerdicts.sol";

/// @title An example of a contract that acts on a verdict.
/// @notice A buyer locks the price of a stone. The seller gets it once a laboratory that both trust has had the stone
/// verified, and the accept is past dispute. If that has not happened by the deadline, the buyer gets it back.
contract Escrow {
    IVerdicts public immutable registry;
    uint256 public immutable stoneId;
    address public immutable laboratory;
    address payable public immutable buyer;
    address payable public immutable seller;
    /// @notice Leave time for the verification and for the registry's dispute window after it.
    uint256 public immutable deadline;
    /// @notice An older verification says nothing about the stone on sale now.
    uint256 public immutable firstRequestId;

    bool public closed;

    event Paid(address indexed payee, uint256 amount);

    error AlreadyClosed();
    error NotThisSale(uint256 requestId);
    error NotFinallyAccepted(uint256 requestId);
    error TooEarly(uint256 deadline);

    constructor(
        IVerdicts registry_,
        uint256 stoneId_,
        address laboratory_,
        address payable seller_,
        uint256 deadline_
    ) payable {
        registry = registry_;
        stoneId = stoneId_;
        laboratory = laboratory_;
        buyer = payable(msg.sender);
        seller = seller_;
        deadline = deadline_;
        firstRequestId = registry_.requestCount() + 1;
    }

    function release(uint256 requestId) external {
        IVerdicts.Verdict memory verdict = registry.verdictOf(requestId);
        bool thisSale = verdict.stoneId == stoneId && verdict.requester == laboratory && requestId >= firstRequestId;
        require(thisSale, NotThisSale(requestId));
        require(registry.isFinalAccept(requestId), NotFinallyAccepted(requestId));
        _pay(seller);
    }

    function refund() external {
        require(block.timestamp > deadline, TooEarly(deadline));
        _pay(buyer);
    }

    function _pay(address payable payee) private {
        require(!closed, AlreadyClosed());
        closed = true;
        emit Paid(payee, address(this).balance);
        Address.sendValue(payee, address(this).balance);
    }
}
