// SPDX-License-Identifier: MIT
pragma solidity 0.8.30;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {EnumerableSet} from "@openzeppelin/contracts/utils/structs/EnumerableSet.sol";
import {Part} from "./base/Part.sol";
import {Payer} from "./base/Payer.sol";
import {IAppeals} from "./interfaces/IAppeals.sol";
import {ICommittee} from "./interfaces/ICommittee.sol";
import {IDirectory} from "./interfaces/IDirectory.sol";
import {IRegistry} from "./interfaces/IRegistry.sol";
import {Outcome, Status} from "./interfaces/IVerdicts.sol";
import {Bounds} from "./libraries/Bounds.sol";
import {Claims} from "./libraries/Claims.sol";
import {Reports} from "./libraries/Reports.sol";
import {Seats} from "./libraries/Seats.sol";
import {Report, Request, Signature, Standing} from "./Types.sol";

/// @title Puts a settled report before the whole committee.
/// @notice `IAppeals` documents every call.
/// @dev Votes are kept by seat, and count while the seat is active. An oracle that leaves keeps its seat for a dispute
/// window, which outlasts the appeal, so a vote never passes to another oracle.
contract Appeals is IAppeals, Part, Payer {
    using Claims for Claims.Book;
    using EnumerableSet for EnumerableSet.UintSet;
    using SafeCast for uint256;
    using Seats for uint64;

    struct Votes {
        /// Those who measured the scan, whatever they found, and those who could not.
        uint64 measuredSeats;
        uint64 unreadableSeats;
        /// The block of the appellant's claim, or else of its appeal.
        uint48 claimedBlock;
        /// Those who measured, by the report that they found.
        mapping(bytes32 digest => uint64 seats) seatsOn;
        /// Kept for a report that may replace the first.
        mapping(address oracle => bytes signature) signatures;
    }

    /// @dev Who last upheld a report. They answer for it from then on, in place of its signers.
    struct Vouching {
        uint64 seats;
        uint48 blockNumber;
    }

    uint256 public immutable appealBond;
    uint256 public immutable appealPeriod;

    uint256 public appealCount;
    mapping(uint256 requestId => uint256 appealId) public latestAppealOf;

    mapping(uint256 appealId => Appeal) private _appeals;
    mapping(uint256 appealId => Votes) private _votes;
    mapping(uint256 requestId => Vouching) private _vouchings;
    EnumerableSet.UintSet private _openIds;
    Claims.Book private _claims;

    constructor(IDirectory directory_, uint256 appealBond_, uint32 appealPeriod_) Part(directory_) {
        require(appealBond_ != 0 && appealPeriod_ != 0, IRegistry.InvalidSettings());
        appealBond = appealBond_;
        appealPeriod = appealPeriod_;
    }

    function appeal(Report calldata report) external payable returns (uint256) {
        require(msg.value == appealBond, WrongBond(msg.value, appealBond));
        return _open(report, registry().reportDigest(report), block.number.toUint48());
    }

    function claim(bytes32 seal) external {
        _claims.add(seal);
    }

    function appealClaimed(Report calldata report, bytes32 salt) external payable returns (uint256 appealId) {
        require(msg.value == appealBond, WrongBond(msg.value, appealBond));
        bytes32 digest = registry().reportDigest(report);
        uint48 claimedBlock = _claims.open(keccak256(abi.encode(digest, msg.sender, salt)));
        appealId = latestAppealOf[report.requestId];
        Appeal storage latest = _appeals[appealId];
        Votes storage votes = _votes[appealId];
        // Once a vote shows how it will end, taking an appeal over would be a bet without risk.
        bool undecided = latest.ruling == Ruling.Open && votes.measuredSeats | votes.unreadableSeats == 0;
        if (!undecided || latest.reportDigest != digest || claimedBlock >= votes.claimedBlock) {
            return _open(report, digest, claimedBlock);
        }
        address outranked = latest.appellant;
        latest.appellant = msg.sender;
        votes.claimedBlock = claimedBlock;
        emit AppellantChanged(appealId, latest.requestId, msg.sender);
        _pay(outranked, appealBond);
    }

    function vote(uint256 appealId, Report calldata report, bytes calldata signature) external {
        Appeal storage appealed = _opened(appealId);
        require(block.timestamp <= appealed.deadline && _stands(appealed), VotingClosed(appealId));
        require(report.requestId == appealed.requestId, WrongRequest(appealId, report.requestId));
        bytes32 digest = registry().checkReport(report);
        uint64 seat = _checkSignature(digest, signature);
        Votes storage votes = _votes[appealId];
        bool measured = Reports.isMeasured(report.reasons);
        uint64 voted = measured ? votes.measuredSeats : votes.measuredSeats | votes.unreadableSeats;
        require(voted & seat == 0, AlreadyVoted(appealId, msg.sender));
        emit AppealVoted(appealId, appealed.requestId, msg.sender, digest);

        uint64 active = _committee().activeSeats();
        if (!measured) {
            // Oracles that lack the evidence may differ on why, so their reports count together.
            votes.unreadableSeats |= seat;
            if (!votes.unreadableSeats.areMajorityOf(active)) return;
            if (appealed.outcome == Outcome.Accepted) _makeVoid(appealed);
            else _uphold(appealed, votes.unreadableSeats & active);
            return;
        }

        votes.measuredSeats |= seat;
        votes.unreadableSeats &= ~seat;
        votes.seatsOn[digest] |= seat;
        if (digest != appealed.reportDigest) {
            votes.signatures[msg.sender] = signature;
            _replaceIfCarried(appealed, report, votes.seatsOn[digest] & active, active);
        } else if (votes.seatsOn[digest].areMajorityOf(active)) {
            _uphold(appealed, votes.seatsOn[digest] & active);
        }
    }

    function close(uint256 appealId) external {
        Appeal storage appealed = _opened(appealId);
        if (_stands(appealed)) {
            require(block.timestamp > appealed.deadline, VotingOpen(appealId, appealed.deadline));
            // Evidence that is shown to only some oracles splits an honest majority. That must not save an accept.
            Votes storage votes = _votes[appealId];
            uint64 against = (votes.measuredSeats | votes.unreadableSeats) & ~votes.seatsOn[appealed.reportDigest];
            bool outvoted = against.areMajorityOf(_committee().activeSeats());
            if (outvoted && appealed.outcome == Outcome.Accepted) return _makeVoid(appealed);
        }
        _rule(appealed, Ruling.Lapsed);
        _pay(appealed.appellant, appealBond);
    }

    function appeals(uint256 offset, uint256 limit) external view returns (Appeal[] memory page) {
        page = new Appeal[](Bounds.pageLength(appealCount, offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = appealOf(offset + i + 1);
    }

    function openAppeals(uint256 offset, uint256 limit) external view returns (Appeal[] memory page) {
        page = new Appeal[](Bounds.pageLength(_openIds.length(), offset, limit));
        for (uint256 i = 0; i < page.length; ++i) page[i] = appealOf(_openIds.at(offset + i));
    }

    function hasVoted(uint256 appealId, address oracle) external view returns (bool) {
        Votes storage votes = _votes[appealId];
        return (votes.measuredSeats | votes.unreadableSeats) & _committee().seatBitOf(oracle) != 0;
    }

    function standingOf(uint256 requestId) external view returns (Standing) {
        Request memory request = registry().requestOf(requestId);
        Appeal storage latest = _appeals[latestAppealOf[requestId]];
        if (latest.ruling == Ruling.Void) return Standing.Void;
        if (request.status == Status.Overturned) return Standing.Disproven;
        if (request.outcome != Outcome.Accepted) {
            return latest.outcome == Outcome.Accepted ? Standing.Disproven : Standing.None;
        }

        uint256 until = Math.max(request.closedAt + registry().disputeWindow(), stayedUntil(requestId));
        Vouching memory vouching = _vouchings[requestId];
        if (vouching.seats == 0) vouching = Vouching({seats: request.signerSeats, blockNumber: request.closedBlock});
        if (_committee().wasSlashed(vouching.seats, vouching.blockNumber, until)) return Standing.Discredited;
        return latest.ruling == Ruling.Open || block.timestamp <= until ? Standing.Disputable : Standing.Final;
    }

    function stayedUntil(uint256 requestId) public view returns (uint256) {
        Appeal storage latest = _appeals[latestAppealOf[requestId]];
        return latest.ruling == Ruling.Open || latest.ruling == Ruling.Lapsed ? latest.deadline : 0;
    }

    function appealOf(uint256 appealId) public view returns (Appeal memory) {
        return _known(appealId);
    }

    function _open(Report calldata report, bytes32 digest, uint48 claimedBlock) private returns (uint256 appealId) {
        Request memory request = registry().requestOf(report.requestId);
        Appeal storage latest = _appeals[latestAppealOf[request.id]];
        require(request.status == Status.Settled && latest.ruling != Ruling.Replaced, NotAppealable(request.id));
        require(latest.ruling != Ruling.Open, AlreadyAppealed(request.id, latest.id));
        uint256 until = request.closedAt + registry().disputeWindow();
        require(block.timestamp <= until, DisputeWindowClosed(request.id, until));
        require(digest == request.reportDigest, NotTheSettlingReport(request.id));

        appealId = ++appealCount;
        Appeal storage opened = _appeals[appealId];
        opened.id = appealId.toUint48();
        opened.requestId = request.id;
        opened.appellant = msg.sender;
        opened.ruling = Ruling.Open;
        opened.openedAt = block.timestamp.toUint48();
        opened.openedBlock = block.number.toUint48();
        opened.deadline = (block.timestamp + appealPeriod).toUint48();
        opened.outcome = request.outcome;
        opened.reasons = request.reasons;
        opened.matcherVersion = report.matcherVersion;
        opened.signerSeats = request.signerSeats;
        opened.epoch = request.epoch;
        opened.settledBlock = request.closedBlock;
        opened.reportDigest = digest;
        _votes[appealId].claimedBlock = claimedBlock;
        latestAppealOf[request.id] = appealId;
        _openIds.add(appealId);
        emit AppealOpened(appealId, request.id, msg.sender, opened.deadline);
        _committee().hold(request.signerSeats, opened.deadline);
    }

    /// @param seats The active seats that voted for this report.
    function _replaceIfCarried(Appeal storage appealed, Report calldata report, uint64 seats, uint64 active) private {
        // Honest oracles can differ only in whether they had the evidence, and in their matcher's version.
        bool lied = Reports.isMeasured(appealed.reasons) && report.matcherVersion == appealed.matcherVersion;
        // One that is about to be slashed would discredit the new report by signing it.
        if (lied) seats &= ~appealed.signerSeats;
        if (!seats.areMajorityOf(active)) return;
        if (Reports.isMeasured(appealed.reasons) && seats.size() <= appealed.signerSeats.size()) return;

        ICommittee committee = _committee();
        address[] memory voters = committee.accountsOf(seats);
        Signature[] memory signatures = new Signature[](voters.length);
        for (uint256 i = 0; i < voters.length; ++i) {
            signatures[i] = Signature(voters[i], _votes[appealed.id].signatures[voters[i]]);
        }
        appealed.slashed = lied;
        delete _vouchings[appealed.requestId];
        _rule(appealed, Ruling.Replaced);
        registry().replace(report, signatures);
        if (lied) {
            committee.slash(appealed.requestId, appealed.signerSeats, appealed.appellant);
            committee.payReward(appealed.requestId, appealed.appellant);
        }
        _pay(appealed.appellant, appealBond);
    }

    function _uphold(Appeal storage appealed, uint64 seats) private {
        _rule(appealed, Ruling.Upheld);
        _vouchings[appealed.requestId] = Vouching({seats: seats, blockNumber: appealed.closedBlock});
        _share(_committee().accountsOf(seats), appealBond);
    }

    function _makeVoid(Appeal storage appealed) private {
        _rule(appealed, Ruling.Void);
        registry().makeVoid(appealed.requestId);
        _pay(appealed.appellant, appealBond);
    }

    function _rule(Appeal storage appealed, Ruling ruling) private {
        appealed.ruling = ruling;
        appealed.closedAt = block.timestamp.toUint48();
        appealed.closedBlock = block.number.toUint48();
        _openIds.remove(appealed.id);
        emit AppealClosed(appealed.id, appealed.requestId, ruling);
    }

    /// @return seat The caller's, as a bit.
    function _checkSignature(bytes32 digest, bytes calldata signature) private view returns (uint64 seat) {
        Signature[] memory own = new Signature[](1);
        own[0] = Signature(msg.sender, signature);
        (seat, , ) = _committee().checkSignatures(digest, own);
    }

    /// @dev False once the appealed report has been refuted.
    function _stands(Appeal storage appealed) private view returns (bool) {
        return registry().verdictOf(appealed.requestId).status == Status.Settled;
    }

    function _known(uint256 appealId) private view returns (Appeal storage known) {
        known = _appeals[appealId];
        require(known.ruling != Ruling.None, UnknownAppeal(appealId));
    }

    function _opened(uint256 appealId) private view returns (Appeal storage opened) {
        opened = _known(appealId);
        require(opened.ruling == Ruling.Open, AppealNotOpen(appealId));
    }

    function _committee() private view returns (ICommittee) {
        return ICommittee(registry().committee());
    }
}
