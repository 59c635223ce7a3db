// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// @notice What a scan showed. `None` stands for a request that no report has settled.
enum Outcome {
    None,
    Accepted,
    Rejected,
    Inconclusive
}

/// @notice A request leaves `Pending` once. The only later change is from `Settled` to `Overturned`, when an accept
/// is refuted or made void. A report that is replaced on appeal leaves its request `Settled`, with the new outcome.
enum Status {
    Unknown,
    Pending,
    Settled,
    Expired,
    Overturned
}

/// @title What another contract needs to act on a verification.
/// @dev The registry implements this. The file imports nothing, so it can be copied into any project.
interface IVerdicts {
    struct Verdict {
        uint256 stoneId;
        address requester;
        Status status;
        /// An overturned report keeps the outcome that it claimed, so never read this without `status`.
        Outcome outcome;
        /// Whether an enrolled scanner signed the scan. Anyone can synthesise a scan that is not attested.
        bool attested;
        /// In parts per 1e9 of the reference's size.
        uint256 width;
        uint256 requestedAt;
        /// The last moment at which the report can be refuted. Zero unless it was an accept.
        uint256 disputableUntil;
    }

    /// @notice Requests are numbered from 1, so any later request has a higher number than this.
    function requestCount() external view returns (uint256);

    /// @notice Where a request stands. Reverts with `UnknownRequest` for a number not yet given out.
    function verdictOf(uint256 requestId) external view returns (Verdict memory);

    /// @notice Whether the request was accepted and can no longer be overturned. Once true, it stays true.
    /// @dev An accept does not become final while it is under appeal, nor if one of its signers was slashed in time.
    function isFinalAccept(uint256 requestId) external view returns (bool);
}
