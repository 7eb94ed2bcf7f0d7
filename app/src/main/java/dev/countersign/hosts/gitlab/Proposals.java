package dev.countersign.hosts.gitlab;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.hosts.HostProposal;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** Opens a merge request that changes one file. */
final class Proposals {
    private final Api api;
    private final Contents contents;

    Proposals(Api api, Contents contents) {
        this.api = api;
        this.contents = contents;
    }

    HostProposal.Opened open(HostRepository repository, HostProposal proposal) {
        boolean exists =
                contents.blobId(repository, proposal.baseSha(), proposal.path()).isPresent();
        var action = Map.of(
                "action",
                exists ? "update" : "create",
                "file_path",
                proposal.path(),
                "encoding",
                "base64",
                "content",
                Base64.getEncoder().encodeToString(proposal.text().getBytes(UTF_8)));
        post(
                repository,
                "/repository/commits",
                Map.of(
                        "branch",
                        proposal.branch(),
                        "start_sha",
                        proposal.baseSha(),
                        "commit_message",
                        proposal.title(),
                        "actions",
                        List.of(action)));
        Json request = post(
                repository,
                "/merge_requests",
                Map.of(
                        "source_branch",
                        proposal.branch(),
                        "target_branch",
                        proposal.targetBranch(),
                        "title",
                        proposal.title(),
                        "description",
                        Notes.withoutQuickActions(proposal.body())));
        return new HostProposal.Opened(
                request.at("iid").number(), request.at("web_url").text());
    }

    private Json post(HostRepository repository, String below, Map<String, ?> body) {
        return api.json(new Call("POST", Projects.path(repository) + below, Need.WRITE, body));
    }
}
