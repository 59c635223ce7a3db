// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

/// @title The signatures on a request that are not on its latest report, or not of the present epoch.
/// @dev Honest oracles sign one report, so a ballot is seldom written.
library Ballots {
    struct Tally {
        uint32 epoch;
        /// Who signed the report in `epoch`.
        uint64 seats;
        /// Who has signed it in any epoch.
        uint64 everSeats;
    }

    struct Ballot {
        mapping(bytes32 digest => Tally) tallies;
        mapping(uint32 epoch => uint64 seats) answered;
    }

    /// @notice An oracle signs a report once in an epoch, and only it can send a second answer.
    error AlreadySigned(uint256 requestId);
    /// @notice The signature counted in an earlier epoch. Only its oracle can say that it still holds.
    error StaleSignature(uint256 requestId);

    function setAside(Ballot storage ballot, bytes32 digest, uint32 epoch, uint64 seats) internal {
        Tally storage tally = ballot.tallies[digest];
        (tally.epoch, tally.seats, tally.everSeats) = (epoch, seats, tally.everSeats | seats);
        ballot.answered[epoch] |= seats;
    }

    /// @notice Who had signed a report in this epoch when it was set aside.
    function seatsOn(Ballot storage ballot, bytes32 digest, uint32 epoch) internal view returns (uint64) {
        Tally storage tally = ballot.tallies[digest];
        return tally.epoch == epoch ? tally.seats : 0;
    }

    /// @notice Reverts unless someone other than these signers may send their signatures.
    function checkRelayed(
        Ballot storage ballot,
        uint256 requestId,
        bytes32 digest,
        uint32 epoch,
        uint64 seats
    ) internal view {
        if (seats == 0) return;
        require(ballot.answered[epoch] & seats == 0, AlreadySigned(requestId));
        require(ballot.tallies[digest].everSeats & seats == 0, StaleSignature(requestId));
    }
}
