// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @title Pays at once, in a way that no payee can use to block a report, an expiry or a ruling.
abstract contract Payer {
    /// @notice What a payee did not accept when it was sent, in wei.
    mapping(address payee => uint256 amount) public owedTo;

    event PaymentKept(address indexed payee, uint256 amount);

    error NothingOwed(address account);

    /// @notice Sends the caller what it is owed, with all the gas that it needs.
    function withdrawOwed() external {
        uint256 amount = owedTo[msg.sender];
        require(amount != 0, NothingOwed(msg.sender));
        owedTo[msg.sender] = 0;
        Address.sendValue(payable(msg.sender), amount);
    }

    /// @dev The payee gets only a transfer's 2,300 gas, which cannot write to storage, so it cannot re-enter.
    function _pay(address payee, uint256 amount) internal {
        // solhint-disable-next-line check-send-result
        if (amount == 0 || payable(payee).send(amount)) return;
        // solhint-disable-next-line reentrancy
        owedTo[payee] += amount;
        emit PaymentKept(payee, amount);
    }

    /// @dev In equal parts. The first payee gets the odd wei.
    function _share(address[] memory payees, uint256 amount) internal {
        uint256 each = amount / payees.length;
        for (uint256 i = 0; i < payees.length; ++i) _pay(payees[i], i == 0 ? each + (amount % payees.length) : each);
    }
}
