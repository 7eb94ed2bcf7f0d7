package dev.countersign.hosts.github;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Json;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Changes what protects a branch: in a ruleset of our own, or in classic protection where there can be none. */
record Protections(Repo repo, long appId) {
    void create(String branch, boolean openToWriters) {
        Set<Tightening> wanted = EnumSet.of(Tightening.REFUSE_FORCE, Tightening.REFUSE_DELETION);
        if (!openToWriters) {
            wanted.add(Tightening.REQUIRE_PULL_REQUEST);
        }
        tighten(branch, wanted);
    }

    void requireStatus(String branch) {
        tighten(branch, EnumSet.of(Tightening.REQUIRE_STATUS, Tightening.REFUSE_DELETION));
        // Nobody would post the status that a renamed branch has brought along.
        releaseClassic(branch, name -> !name.equals(branch));
    }

    void releaseStatus(String branch) {
        Rulesets rulesets = Rulesets.read(repo);
        OurRuleset ours = rulesets.ours(branch);
        if (ours.namesOurStatus()) {
            String path = "/rulesets/" + rulesets.ourId(branch).orElseThrow();
            if (ours.release()) {
                repo.write("PUT", path, Need.ADMINISTRATION, Map.of("rules", ours.rules()));
            } else {
                repo.api().succeed(repo.call("DELETE", path, Need.ADMINISTRATION, null), Api.MAX_ANSWER_BYTES);
            }
        }
        releaseClassic(branch, name -> true);
    }

    void narrow(String branch, boolean toPullRequests, boolean withoutForce) {
        Set<Tightening> wanted = EnumSet.noneOf(Tightening.class);
        if (toPullRequests) {
            wanted.add(Tightening.REQUIRE_PULL_REQUEST);
        }
        if (withoutForce) {
            wanted.add(Tightening.REFUSE_FORCE);
        }
        tighten(branch, wanted);
    }

    private void tighten(String branch, Set<Tightening> wanted) {
        Rulesets rulesets = Rulesets.read(repo);
        Optional<String> id = rulesets.ourId(branch);
        if (id.isEmpty() && !rulesets.hasRoom()) {
            tightenClassic(branch, wanted);
            return;
        }
        OurRuleset ours = rulesets.ours(branch);
        wanted.forEach(how -> ours.tighten(how, appId));
        // Once there is a ruleset of ours it alone counts as the gate, so it takes over a classic one.
        if (id.isEmpty() && classic(branch).filter(rule -> rule.gates(appId)).isPresent()) {
            ours.tighten(Tightening.REQUIRE_STATUS, appId);
            ours.tighten(Tightening.REFUSE_DELETION, appId);
        }
        repo.write(
                id.isEmpty() ? "POST" : "PUT",
                "/rulesets" + id.map(known -> "/" + known).orElse(""),
                Need.ADMINISTRATION,
                ours.body());
    }

    /** Classic protection cannot be given to a branch that is missing. It gets it when it is back. */
    private void tightenClassic(String branch, Set<Tightening> wanted) {
        Optional<Json> stored = Branches.stored(repo, branch);
        if (stored.isEmpty()) {
            return;
        }
        try {
            ClassicRule rule =
                    ClassicRule.read(repo, branch).orElseGet(() -> new ClassicRule(branch, Json.MAPPER.missingNode()));
            wanted.forEach(how -> rule.tighten(how, appId));
            rule.write(repo);
        } catch (HostException e) {
            if (!Rulesets.isBeyondThePlan(e)) {
                throw e;
            }
            throw new HostException(
                    Reason.REFUSED,
                    "The GitHub plan of " + repo.fullName() + " has neither rulesets nor branch protection for private"
                            + " repositories, so nothing can hold a merge back. Upgrade the plan, or make the repository public.",
                    e);
        }
    }

    private void releaseClassic(String branch, Predicate<String> statusFor) {
        classic(branch)
                .filter(rule -> rule.statusFor().filter(statusFor).isPresent())
                .ifPresent(rule -> {
                    rule.release();
                    rule.write(repo);
                });
    }

    private Optional<ClassicRule> classic(String branch) {
        return Branches.stored(repo, branch).flatMap(stored -> Branches.classic(repo, stored));
    }
}
