// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// @notice An actor may have several. Role `r` is bit `1 << r` of its `roles`.
enum Role {
    Miner,
    Cutter,
    Laboratory,
    Dealer,
    Retailer,
    Registrar
}

/// @title Who is who: the administrator, the supply chain's actors, the enrolled scanners and the registry.
/// @notice The owner (OpenZeppelin's `Ownable2Step`) administers the whole deployment. It can hand the office on,
/// but not renounce it.
/// @dev No entry is ever removed, so that old history keeps its names.
interface IDirectory {
    struct Actor {
        address account;
        uint8 roles;
        string name;
    }

    struct Scanner {
        address key;
        uint48 enrolledAt;
        /// Zero while enrolled.
        uint48 revokedAt;
        string name;
    }

    event RegistrySet(address indexed registry);
    event ActorSet(address indexed account, string name, uint8 roles);
    event ScannerEnrolled(address indexed key, string name);
    event ScannerRevoked(address indexed key);

    error RegistryAlreadySet(address registry);
    /// @notice The contract was deployed with another directory.
    error ForeignPart(address part);
    /// @notice With no administrator, a flag or a lost quorum would be permanent.
    error AdministratorRequired();
    error InvalidEntry(address account, string name);
    error UnknownRoles(uint8 roles);
    error MissingRole(address account, Role role);
    error ScannerAlreadyKnown(address key);
    error ScannerNotEnrolled(address key);

    /// @notice The administrator completes a deployment, once. The other contracts find the registry here.
    function setRegistry(address registry_) external;

    /// @notice The administrator names an actor and replaces its roles.
    /// @param roles A bit for each `Role`. With none, the actor keeps only its name.
    function setActor(address account, string calldata name, uint8 roles) external;

    /// @notice The administrator enrols a key, once: a revoked key may be known to others, so it never comes back.
    function enrolScanner(address key, string calldata name) external;

    /// @notice The administrator stops a key's attestations, and hand-overs on those that it has made.
    function revokeScanner(address key) external;

    /// @notice Zero until the deployment is complete.
    function registry() external view returns (address);

    /// @notice All zero for an account that was never named.
    function actorOf(address account) external view returns (Actor memory);

    /// @notice At most `limit` actors, after the first `offset` to be named.
    function actors(uint256 offset, uint256 limit) external view returns (Actor[] memory page);

    /// @notice All zero for a key that was never enrolled.
    function scannerOf(address key) external view returns (Scanner memory);

    /// @notice At most `limit` scanners, after the first `offset` to be enrolled.
    function scanners(uint256 offset, uint256 limit) external view returns (Scanner[] memory page);

    /// @notice Whether the account has the role now.
    function hasRole(address account, Role role) external view returns (bool);

    /// @notice Whether the account is the owner.
    function isAdministrator(address account) external view returns (bool);

    /// @notice Whether the account is an actor with at least one role.
    function hasAnyRole(address account) external view returns (bool);

    /// @notice Reverts unless the account has the role.
    function checkRole(address account, Role role) external view;

    /// @notice Reverts unless the account is the administrator.
    function checkAdministrator(address account) external view;

    /// @notice Reverts unless the key is enrolled and not revoked.
    function checkScanner(address key) external view;
}
