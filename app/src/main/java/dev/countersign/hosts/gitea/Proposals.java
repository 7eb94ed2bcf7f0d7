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
    private final Contents contents;

    Proposals(Api api, Contents contents) {
        this.api = api;
        this.contents = contents;
    }

    HostProposal.Opened open(HostRepository repository, HostProposal proposal) {
        Map<String, String> file = change(repository, proposal);
        post(repository, "/branches", Map.of("new_branch_name", proposal.branch(), "old_ref_name", proposal.baseSha()));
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

    /** Gitea's operation "upload" would do for both cases, but Forgejo lacks it. */
    private Map<String, String> change(HostRepository repository, HostProposal proposal) {
        String path = proposal.path();
        String content = Base64.getEncoder().encodeToString(proposal.text().getBytes(UTF_8));
        return contents.blobId(repository, proposal.baseSha(), path)
                .map(blob -> Map.of("operation", "update", "path", path, "content", content, "sha", blob))
                .orElseGet(() -> Map.of("operation", "create", "path", path, "content", content));
    }

    private Json post(HostRepository repository, String below, Map<String, ?> body) {
        return api.json(new Call("POST", Call.path(repository) + below, Need.WRITE_CODE, body));
    }
}
