// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {Outcome, Status} from "./interfaces/IVerdicts.sol";

// Radii and widths are whole parts of this: a radius of RADIUS_UNIT is the reference's own surface.
uint256 constant RADIUS_UNIT = 1e9;

/// @notice The thresholds bound to a stone, and the scanner errors that they come from.
/// @dev The registry enforces the first four and the last. Oracles apply the others. A zero tilt says that no facet
/// errors are stated, and the shift is then the reference's own roughness. A zero scale error is not stated either.
struct Policy {
    uint32 maxWidth;
    uint32 minInner;
    uint32 maxOuter;
    uint32 maxDroppedPpm;
    uint32 maxGapPpm;
    uint32 noiseNm;
    uint32 facetShiftNm;
    uint32 facetTiltMicroradians;
    uint32 scaleErrorPpm;
    uint32 dentNm;
    bool requireAttestation;
}

/// @notice What a registrar or a cutter declares of a stone.
struct Description {
    /// SHA-256 of the canonical reference.
    bytes32 referenceHash;
    Policy policy;
    /// Follows from the reference's volume, so an auditor can check it.
    uint48 weightUg;
    string referenceCid;
    string label;
}

/// @notice The documents that travel with a stone. They are declarations, and any may be empty.
struct Papers {
    /// The laboratory that issued the grading report, such as "GIA".
    string laboratory;
    string reportNumber;
    /// The Kimberley Process certificate, with its countries of export and import.
    string kimberleyNumber;
    string kimberleyFrom;
    string kimberleyTo;
}

struct Stone {
    uint48 id;
    /// Zero unless the stone was cut from another.
    uint48 parentId;
    /// A stone with children is retired. They are numbered in a row, and were registered at the moment of the cut.
    uint48 firstChildId;
    uint48 childCount;
    /// Whoever described it: a registrar, the cutter of the parent, or the laboratory that enrolled it again.
    address registrar;
    uint48 registeredAt;
    uint48 registeredBlock;
    /// Declared for the rough, and inherited by all that is cut from it. Empty once a link back to it is disproven.
    string origin;
    Description description;
}

/// @notice A request as it is read. It is stored in another form.
struct Request {
    uint48 id;
    uint48 stoneId;
    Status status;
    Outcome outcome;
    /// When it was settled or expired, or its report was replaced on appeal.
    uint48 closedAt;
    uint48 closedBlock;
    /// The block of the latest `ReportSigned`, which names the block of the one before.
    uint48 lastSignedBlock;
    /// A bit for each committee seat. While pending: all who signed in `epoch`. Later: the settling report's signers.
    uint64 signerSeats;
    uint32 epoch;
    uint32 reasons;
    uint48 width;
    uint48 requestedAt;
    address requester;
    uint48 requestedBlock;
    /// Zero unless the scan was attested.
    address scanner;
    /// Its last four bytes are the number of points.
    bytes32 commitment;
    /// SHA-256 of the ABI-encoded stone number, reference hash, policy and commitment.
    bytes32 subject;
    /// The EIP-712 digest of the settling report.
    bytes32 reportDigest;
    string scanCid;
}

/// @notice What an oracle signs. An accepted report claims that, under its pose, every point of the scan that is
/// not dropped has a convex distance from `inner` to `outer`.
struct Report {
    uint48 requestId;
    /// Binds the evidence, since a reorganisation can give the request's number to another scan.
    bytes32 subject;
    Outcome outcome;
    /// Bit flags, all clear if and only if the scan is accepted.
    uint32 reasons;
    uint48 width;
    uint48 lowerBound;
    bool certified;
    uint48 inner;
    uint48 outer;
    /// `w, x, y, z`, of any length but zero.
    int32[4] quaternion;
    int48[3] translationPm;
    /// Point indices in ascending order, four big-endian bytes each.
    bytes dropped;
    uint48 facetResidualNm;
    uint16 matcherVersion;
}

/// @dev Naming the signer lets a stranger be told from a signature made for another chain, contract or message.
struct Signature {
    address signer;
    bytes signature;
}

/// @notice One point of a committed scan.
struct PointProof {
    uint32 index;
    /// The points of the Merkle leaf that holds it.
    bytes leaf;
    /// From the leaf upward.
    bytes32[] siblings;
}

/// @notice How far an accept can be relied on.
enum Standing {
    /// The request has had no accept.
    None,
    /// It can still be refuted or appealed, or an appeal is open.
    Disputable,
    Final,
    /// An oracle that vouched for it was slashed before it became final. It never will, unless an appeal upholds it.
    Discredited,
    /// A majority of the committee could not confirm it. That says nothing against the stone.
    Void,
    /// It was refuted by a point, or replaced on appeal by a report that is no accept.
    Disproven
}
