package dev.countersign.hosts.github;

import static java.util.stream.Collectors.toSet;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.rest.Json;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Changes what protects a branch: in a ruleset of our own, or in classic protection where there can be none. */
record Protections(Repo repo, long appId) {
    void create(String branch, boolean openToWriters) {
        Set<Tightening> wanted = EnumSet.of(Tightening.REFUSE_FORCE, Tightening.REFUSE_DELETION);
        if (!openToWriters) {
            wanted.add(Tightening.REQUIRE_PULL_REQUEST);
        }
        tighten(Rulesets.read(repo), branch, wanted);
    }

    void requireStatus(String branch) {
        Rulesets rulesets = Rulesets.read(repo);
        // First, since nobody asks again for a branch that is gated.
        rulesets.editableOthers(branch).forEach(ruleset -> takeOver(ruleset, branch));
        tighten(rulesets, branch, EnumSet.of(Tightening.REQUIRE_STATUS, Tightening.REFUSE_DELETION));
        classic(branch).filter(rule -> rule.hasStrayCheck(appId)).ifPresent(rule -> {
            if (rule.statusFor().equals(Optional.of(branch))) {
                rule.pin(appId);
            } else {
                // Nobody would post the status that a renamed branch has brought along.
                rule.release();
            }
            rule.write(repo);
        });
    }

    void releaseStatus(String branch) {
        Rulesets rulesets = Rulesets.read(repo);
        OurRuleset ours = rulesets.ours(branch);
        if (ours.spellsOurPrefix()) {
            String path = "/rulesets/" + rulesets.ourId(branch).orElseThrow();
            if (ours.release()) {
                repo.write("PUT", path, Need.ADMINISTRATION, Map.of("rules", ours.rules()));
            } else {
                repo.delete(path, Need.ADMINISTRATION);
            }
        }
        classic(branch).filter(ClassicRule::spellsOurPrefix).ifPresent(rule -> {
            rule.release();
            rule.write(repo);
        });
    }

    void narrow(String branch, boolean toPullRequests, boolean withoutForce) {
        Set<Tightening> wanted = EnumSet.noneOf(Tightening.class);
        if (toPullRequests) {
            wanted.add(Tightening.REQUIRE_PULL_REQUEST);
        }
        if (withoutForce) {
            wanted.add(Tightening.REFUSE_FORCE);
        }
        tighten(Rulesets.read(repo), branch, wanted);
    }

    void setBypass(String branch, List<HostAccount> accounts) {
        Optional<String> id = Rulesets.read(repo).ourId(branch);
        if (id.isEmpty()) {
            if (!accounts.isEmpty()) {
                throw HostException.refused(branch + " in " + repo.fullName()
                        + " has no ruleset of ours, and only a ruleset lets single accounts merge past a status.");
            }
            return;
        }
        Set<String> wanted = accounts.stream().map(HostAccount::id).collect(toSet());
        Json written = repo.write(
                "PUT",
                "/rulesets/" + id.get(),
                Need.ADMINISTRATION,
                Map.of(BypassActors.FIELD, BypassActors.of(wanted)));
        if (!wanted.equals(BypassActors.entries(written))) {
            throw HostException.refused("GitHub accepted the change, but the bypass list for " + branch + " in "
                    + repo.fullName() + " does not have exactly the accounts " + new TreeSet<>(wanted) + ".");
        }
    }

    /** A check of our name that is pinned to the App that posted it before us would hold every merge back. */
    private void takeOver(Json ruleset, String branch) {
        JsonNode rules = ruleset.at("rules").node().deepCopy();
        List<JsonNode> stray = rules.valueStream()
                .flatMap(rule ->
                        rule.path("parameters").path("required_status_checks").valueStream())
                .filter(check -> check.path("context")
                                .asString("")
                                .equalsIgnoreCase(repo.contexts().of(branch))
                        && check.path("integration_id").asLong(-1) != appId)
                .toList();
        if (!stray.isEmpty()) {
            stray.forEach(check -> ((ObjectNode) check).put("integration_id", appId));
            repo.write("PUT", "/rulesets/" + ruleset.id(), Need.ADMINISTRATION, Map.of("rules", rules));
        }
    }

    private void tighten(Rulesets rulesets, String branch, Set<Tightening> wanted) {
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
            ClassicRule rule = ClassicRule.read(repo, branch)
                    .orElseGet(() -> new ClassicRule(repo.contexts(), branch, Json.MAPPER.missingNode()));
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

    private Optional<ClassicRule> classic(String branch) {
        return Branches.stored(repo, branch).flatMap(stored -> Branches.classic(repo, stored));
    }
}
