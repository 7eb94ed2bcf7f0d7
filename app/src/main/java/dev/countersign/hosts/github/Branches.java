package dev.countersign.hosts.github;

import static java.util.stream.Collectors.toMap;

import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostProtection.Pushes;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.platform.http.OutboundResponse;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** A repository's branches, and what protects each: rulesets and classic protection, taken together. */
final class Branches {
    private Branches() {}

    static String path(String name) {
        return "/branches/" + Call.encodeKeepingSlashes(name);
    }

    static List<HostBranch> all(Repo repo) {
        List<Json> branches = list(repo, "/branches");
        Rulesets rulesets = Rulesets.read(repo);
        return branches.stream().map(branch -> describe(repo, branch, rulesets)).toList();
    }

    static Optional<HostBranch> find(Repo repo, String name) {
        return stored(repo, name).map(branch -> describe(repo, branch, Rulesets.read(repo)));
    }

    /** The old name of a renamed branch redirects to the new one. */
    static Optional<Json> stored(Repo repo, String name) {
        Api api = repo.api();
        Call call = repo.get(path(name), Need.CONTENTS);
        OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
        return response.status() == 301 || api.isNotFound(response)
                ? Optional.empty()
                : Optional.of(api.json(call, response))
                        .filter(branch -> name(branch).equals(name));
    }

    static List<HostProtection> protections(Repo repo, long appId) {
        Map<String, Json> flagged =
                list(repo, "/branches?protected=true").stream().collect(toMap(Branches::name, branch -> branch));
        Rulesets rulesets = Rulesets.read(repo);
        Set<String> names = new TreeSet<>(flagged.keySet());
        names.addAll(rulesets.ourBranches());
        List<HostProtection> protections = new ArrayList<>();
        for (String name : names) {
            Optional<Json> branch = Optional.ofNullable(flagged.get(name));
            Optional<ClassicRule> classic = branch.flatMap(found -> classic(repo, found));
            List<Rulesets.Rule> others = branch.isEmpty() ? List.of() : rulesets.ofOthers(name);
            if (isProtected(name, rulesets, classic, others)) {
                protections.add(together(name, appId, rulesets, classic, others));
            }
        }
        return List.copyOf(protections);
    }

    /** GitHub calls a branch protected under any ruleset too, and then shows its classic protection as not enabled. */
    static Optional<ClassicRule> classic(Repo repo, Json branch) {
        return branch.at("protected").flag()
                        && branch.at("protection").at("enabled").node().asBoolean(true)
                ? ClassicRule.read(repo, name(branch))
                : Optional.empty();
    }

    static void create(Repo repo, String name, String sha) {
        repo.write("POST", "/git/refs", Need.CONTENTS, Map.of("ref", "refs/heads/" + name, "sha", sha));
    }

    static void rename(Repo repo, String branch, String name) {
        repo.write("POST", path(branch) + "/rename", Need.CONTENTS, Map.of("new_name", name));
    }

    private static HostBranch describe(Repo repo, Json branch, Rulesets rulesets) {
        String name = name(branch);
        boolean guarded = rulesets.ourBranches().contains(name)
                || (branch.at("protected").flag()
                        && isProtected(name, rulesets, classic(repo, branch), rulesets.ofOthers(name)));
        return new HostBranch(name, branch.at("commit").at("sha").text(), guarded ? name : null);
    }

    private static boolean isProtected(
            String name, Rulesets rulesets, Optional<ClassicRule> classic, List<Rulesets.Rule> others) {
        return rulesets.ourBranches().contains(name)
                || classic.isPresent()
                || others.stream().anyMatch(Rulesets.Rule::governsLanding);
    }

    /** Every layer has to agree to a push, so the strictest decides. */
    private static HostProtection together(
            String name, long appId, Rulesets rulesets, Optional<ClassicRule> classic, List<Rulesets.Rule> others) {
        OurRuleset ours = rulesets.ours(name);
        List<Pushes> pushes =
                new ArrayList<>(List.of(classic.map(ClassicRule::pushes).orElse(Pushes.ANY_WRITER)));
        if (Rulesets.AGAINST_PUSHES.stream().anyMatch(ours::enforces)) {
            pushes.add(Pushes.NOBODY);
        }
        others.stream()
                .filter(rule -> Rulesets.AGAINST_PUSHES.contains(rule.type()))
                .forEach(rule -> pushes.add(rule.bindsEveryone() ? Pushes.NOBODY : Pushes.SOME));
        boolean force = !ours.enforces("non_fast_forward")
                && classic.map(ClassicRule::allowsForce).orElse(true)
                && others.stream().noneMatch(rule -> rule.type().equals("non_fast_forward"));
        String statusFor = classic.flatMap(ClassicRule::statusFor).orElse(ours.namesOurStatus() ? name : null);
        boolean gated = rulesets.ourId(name).isPresent()
                ? ours.gates(appId)
                : classic.filter(rule -> rule.gates(appId)).isPresent();
        return new HostProtection(
                name,
                force,
                gated && name.equals(statusFor),
                statusFor,
                Collections.min(pushes),
                Set.of(),
                ours.bypassers());
    }

    private static List<Json> list(Repo repo, String path) {
        return repo.list(path, Need.CONTENTS, Branches::name).stream()
                .filter(branch -> !MergeQueues.isItsBranch(name(branch)))
                .toList();
    }

    private static String name(Json branch) {
        return branch.at("name").text();
    }
}
