package dev.countersign.hosts.github;

import dev.countersign.hosts.HostProposal;
import dev.countersign.hosts.rest.Json;
import java.util.List;
import java.util.Map;

/** Opens a pull request that changes one file. */
final class Proposals {
    private Proposals() {}

    static HostProposal.Opened open(Repo repo, HostProposal proposal) {
        var file = Map.of("path", proposal.path(), "mode", "100644", "type", "blob", "content", proposal.text());
        String tree = create(
                repo, "trees", Map.of("base_tree", Contents.rootTree(repo, proposal.baseSha()), "tree", List.of(file)));
        String commit = create(
                repo,
                "commits",
                Map.of("message", proposal.title(), "tree", tree, "parents", List.of(proposal.baseSha())));
        Branches.create(repo, proposal.branch(), commit);
        var request = Map.of(
                "head", proposal.branch(),
                "base", proposal.targetBranch(),
                "title", proposal.title(),
                "body", proposal.body());
        Json pull = repo.write("POST", "/pulls", Need.PULL_REQUESTS, request);
        return new HostProposal.Opened(
                pull.at("number").number(), pull.at("html_url").text());
    }

    private static String create(Repo repo, String kind, Map<String, ?> object) {
        return repo.write("POST", "/git/" + kind, Need.CONTENTS, object)
                .at("sha")
                .text();
    }
}
