// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// @title Who holds each stone.
/// @notice A stone is an ERC-721 token on which every call that would move or approve it reverts. It moves only by a
/// hand-over, by the undoing of one, or by a recovery.
interface ICustody {
    enum Action {
        Registered,
        Offered,
        OfferWithdrawn,
        /// Any change of holder. Its `Basis` tells which.
        Taken,
        FlaggedStolen,
        FlagCleared,
        Retired
    }

    /// @notice Why a stone changed hands. It stands beside `Action`, so that older programs can read every step.
    enum Basis {
        /// The step is not `Taken`.
        None,
        Accept,
        /// The receiver took it knowing that its scan was not accepted.
        Altered,
        /// It went back to the giver, because the accept fell.
        Undone,
        /// It was moved from a lost key.
        Recovery
    }

    struct Step {
        /// Who acted. In a `Taken` step, the new holder.
        address actor;
        uint48 time;
        uint48 blockNumber;
        Action action;
        /// The receiver of an offer, or the holder from whom the stone was taken.
        address counterparty;
        /// The request on which the stone changed hands. Zero for a recovery.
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

    struct Recovery {
        /// Zero unless a recovery is announced.
        address to;
        /// The first moment at which it can be completed.
        uint48 dueAt;
    }

    event CustodyStep(uint256 indexed stoneId, address indexed actor, Action action, address counterparty);
    /// @notice Comes with every `Taken` step.
    event HolderChanged(uint256 indexed stoneId, address indexed holder, uint256 indexed requestId, Basis basis);
    event RecoveryAnnounced(uint256 indexed stoneId, address indexed to, uint256 dueAt);
    event RecoveryCancelled(uint256 indexed stoneId, address indexed actor);

    error NotHolder(uint256 stoneId, address account);
    error NotReceiver(uint256 stoneId, address account);
    /// @notice A stone goes to another actor with a role. Only a retailer may hand it to anyone else.
    error InvalidReceiver(address receiver);
    error NoOffer(uint256 stoneId);
    error RequestOfAnotherStone(uint256 requestId, uint256 stoneId);
    error RequestBeforeOffer(uint256 requestId);
    error RequestTooOld(uint256 requestId, uint256 servedUntil);
    error RequestNotAccepted(uint256 requestId);
    error AcceptDiscredited(uint256 requestId);
    /// @notice Only an accept of the receiver's own later scan can answer this rejection.
    error RejectedSinceOffer(uint256 rejectionId);
    /// @notice The request was not settled on a measured scan that differs from the stone.
    error RequestShowsNoChange(uint256 requestId);
    error NothingToUndo(uint256 stoneId);
    error StoneStolen(uint256 stoneId);
    error StoneNotStolen(uint256 stoneId);
    error NotFlagger(uint256 stoneId, address account);
    error NoRecovery(uint256 stoneId);
    error RecoveryNotDue(uint256 stoneId, uint256 dueAt);
    /// @notice Use `offer` and `take`.
    error HandOverRequired();

    /// @notice The holder offers a stone, in place of any open offer.
    function offer(uint256 stoneId, address receiver) external;

    /// @notice The holder ends its open offer.
    function withdrawOffer(uint256 stoneId) external;

    /// @notice The receiver takes a stone. The accept may still fall, and the hand-over with it: a receiver who wants
    /// certainty waits for `isFinalAccept`.
    /// @param requestId An accept that stands, requested after the offer and within `acceptLifetime`, and by no scanner
    /// since revoked. If a scan was rejected since the stone was first offered to the caller, it must be the caller's
    /// own, and later.
    function take(uint256 stoneId, uint256 requestId) external;

    /// @notice The receiver takes a stone that no longer matches its reference, such as a chipped one, on record.
    /// @param requestId A scan that was measured and not accepted, requested after the offer and within
    /// `acceptLifetime`.
    function takeAltered(uint256 stoneId, uint256 requestId) external;

    /// @notice Returns a stone to the giver of its last hand-over on an accept. Anyone may once that accept is
    /// disproven or void, and the taker also if it is discredited.
    /// @dev A stone that has been cut cannot go back, so its children lose their origin instead. Overturning an accept
    /// undoes one hand-over by itself. This call is for an earlier one that then comes to the top.
    function undoHandOver(uint256 stoneId) external;

    /// @notice The holder or the administrator stops a stone's transfer and cutting, and ends any offer.
    /// @dev The administrator may flag again over the holder's flag, which a thief with the holder's key could clear.
    function flagStolen(uint256 stoneId) external;

    /// @notice The administrator clears any flag, and the holder its own.
    function clearStolen(uint256 stoneId) external;

    /// @notice The administrator gives notice that a stone whose holder has lost its key will move.
    /// @param to The holder's new account.
    function announceRecovery(uint256 stoneId, address to) external;

    /// @notice The administrator or the holder, who has its key after all, ends a recovery. So does any hand-over.
    function cancelRecovery(uint256 stoneId) external;

    /// @notice Anyone moves the stone, once `recoveryDelay` has passed since the notice. A stolen flag stays.
    function completeRecovery(uint256 stoneId) external;

    /// @notice The registry gives a new stone to its first holder.
    function mint(uint256 stoneId, address holder) external;

    /// @notice The registry burns the token of a stone that was cut or enrolled again.
    /// @param cutter Must hold the stone.
    function retire(uint256 stoneId, address cutter) external;

    /// @notice The registry says that an accept has fallen. If the stone's last hand-over rests on it, it is undone.
    function acceptFell(uint256 stoneId, uint256 requestId) external;

    /// @notice For how many seconds after it was made a request serves for a hand-over.
    function acceptLifetime() external view returns (uint256);

    /// @notice How many seconds a recovery waits in public.
    function recoveryDelay() external view returns (uint256);

    /// @notice Unlike `ownerOf` this never reverts: the holder of a retired or unknown stone is zero.
    function holdingOf(uint256 stoneId) external view returns (Holding memory);

    /// @notice The holdings of at most `limit` stones, numbered from `offset + 1`.
    function holdings(uint256 offset, uint256 limit) external view returns (Holding[] memory page);

    /// @notice At most `limit` of a stone's steps, oldest first, after the first `offset`.
    function stepsOf(uint256 stoneId, uint256 offset, uint256 limit) external view returns (Step[] memory page);

    /// @notice The basis of each step on the same page of `stepsOf`.
    function basesOf(uint256 stoneId, uint256 offset, uint256 limit) external view returns (Basis[] memory page);

    /// @notice The latest step by which `receiver` took the stone on an offer of `giver`'s, undone or not, or all zero.
    function lastHandOver(uint256 stoneId, address giver, address receiver) external view returns (Step memory);

    /// @notice All zero unless a recovery is announced.
    function recoveryOf(uint256 stoneId) external view returns (Recovery memory);

    /// @notice Whether the account holds the stone, has been offered it, or is a laboratory.
    function mayRequest(uint256 stoneId, address account) external view returns (bool);
}
