package dev.countersign.hosts.github;

/** One thing that we can ask of a branch's protection. */
enum Tightening {
    REQUIRE_PULL_REQUEST,
    REFUSE_FORCE,
    REFUSE_DELETION,
    REQUIRE_STATUS
}
