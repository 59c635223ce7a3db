// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";

/// @title Sealed claims to a reward, which show who knew first without showing what.
library Claims {
    using SafeCast for uint256;

    struct Claim {
        uint48 blockNumber;
        uint48 expiresAt;
    }

    struct Book {
        mapping(bytes32 seal => Claim) claims;
        /// When the latest claim expires.
        uint48 lastExpiry;
        /// How many are unopened, of those made since the book last had no live claim.
        uint48 unopened;
    }

    uint256 private constant LIFETIME = 1 hours;

    event ClaimSealed(bytes32 indexed seal, uint256 expiresAt);

    /// @notice The caller has no live claim with this salt on this evidence.
    error NoClaim(bytes32 seal);

    /// @dev A live seal keeps its date, so that sending a copy of it does no harm.
    function add(Book storage book, bytes32 seal) internal {
        if (block.timestamp <= book.claims[seal].expiresAt) return;
        uint48 expiresAt = (block.timestamp + LIFETIME).toUint48();
        book.unopened = mayHoldSealed(book) ? book.unopened + 1 : 1;
        book.lastExpiry = expiresAt;
        book.claims[seal] = Claim({blockNumber: block.number.toUint48(), expiresAt: expiresAt});
        emit ClaimSealed(seal, expiresAt);
    }

    /// @notice Uses a claim up.
    /// @return blockNumber When it was made.
    function open(Book storage book, bytes32 seal) internal returns (uint48 blockNumber) {
        require(block.timestamp <= book.claims[seal].expiresAt, NoClaim(seal));
        blockNumber = book.claims[seal].blockNumber;
        delete book.claims[seal];
        --book.unopened;
    }

    /// @notice False only if no claim can still be opened.
    function mayHoldSealed(Book storage book) internal view returns (bool) {
        return book.unopened != 0 && block.timestamp <= book.lastExpiry;
    }
}
