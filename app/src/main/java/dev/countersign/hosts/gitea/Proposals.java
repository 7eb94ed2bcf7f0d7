package dev.countersign.hosts.gitea;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.hosts.HostProposal;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** Opens a pull request that changes one file. */
final class Proposals {
    private final Api api;

    Proposals(Api api) {
        this.api = api;
    }

    HostProposal.Opened open(HostRepository repository, HostProposal proposal) {
        post(repository, "/branches", Map.of("new_branch_name", proposal.branch(), "old_ref_name", proposal.baseSha()));
        Map<String, String> file = Map.of(
                "operation", "upload",
                "path", proposal.path(),
                "content", Base64.getEncoder().encodeToString(proposal.text().getBytes(UTF_8)));
        post(
                repository,
                "/contents",
                Map.of("branch", proposal.branch(), "message", proposal.title(), "files", List.of(file)));
        Json pull = post(
                repository,
                "/pulls",
                Map.of(
                        "head",
                        proposal.branch(),
                        "base",
                        proposal.targetBranch(),
                        "title",
                        proposal.title(),
                        "body",
                        proposal.body()));
        return new HostProposal.Opened(
                pull.at("number").number(), pull.at("html_url").text());
    }

    private Json post(HostRepository repository, String below, Map<String, ?> body) {
        return api.json(new Call("POST", Call.path(repository) + below, Need.WRITE_CODE, body));
    }
}
