package dev.countersign.hosts.gitlab;

import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostPipeline;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.MergeBases;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads a merge request so that all its parts describe one head and one target. */
final class MergeRequests {
    private final Api api;
    private final Projects projects;
    private final Commits commits;
    private final Statuses statuses;
    private final Pipelines pipelines;

    MergeRequests(Api api, Projects projects, Commits commits, Statuses statuses) {
        this.api = api;
        this.projects = projects;
        this.commits = commits;
        this.statuses = statuses;
        this.pipelines = new Pipelines(api);
    }

    static String path(HostRepository repository, long number) {
        return Projects.path(repository) + "/merge_requests/" + number;
    }

    Optional<HostMergeRequest> find(HostRepository repository, long number) {
        String path = path(repository, number);
        Call call = Call.get(path, Need.READ);
        for (int attempt = 0; attempt < Patience.ATTEMPTS; attempt++) {
            Patience.before(attempt);
            Json request = api.find(call).orElse(null);
            if (request == null) {
                // Fails if it is the project that we can no longer see.
                projects.settings(repository);
                return Optional.empty();
            }
            Approvals approvals = Approvals.of(api.json(Approvals.call(path)));
            List<Json> notes = approvals.areTimed() ? List.of() : Notes.oldestFirst(api, path);
            List<Version> versions = Version.newestFirst(api, path);
            Optional<Version> present = versions.stream().findFirst().filter(version -> isOf(request, version));
            // A closed one may never get its diff, and its closing must still be seen.
            if (present.isEmpty() && state(request) == HostMergeRequest.State.OPENED) {
                continue;
            }
            HostMergeRequest found = describe(
                    repository,
                    request,
                    present,
                    approvals.placed(versions, notes, request.at("created_at").instant()));
            if (position(api.json(call)).equals(position(request))) {
                return Optional.of(found);
            }
        }
        throw HostException.unavailable("GitLab has not caught up with the latest push to " + repository.fullName()
                + "!" + number + ": its diff is not that of its head.");
    }

    /** The merge request is read last, so that a push before any of the approvals shows. */
    Optional<List<HostMergeRequest.Review>> reviews(HostRepository repository, HostMergeRequest.Position known) {
        Instant headSince = known.headSince();
        HostPipeline pipeline = known.pipeline();
        if (headSince == null || pipeline == null) {
            return Optional.empty();
        }
        String path = path(repository, known.number());
        return api.find(Approvals.call(path))
                .map(Approvals::of)
                .filter(Approvals::areTimed)
                .flatMap(approvals -> api.find(Call.get(path, Need.READ))
                        .filter(request -> standsAt(request, known) && Pipelines.stillDecides(pipeline, request))
                        .map(request -> approvals.since(headSince, known.headSha())));
    }

    Optional<String> patchId(HostRepository repository, HostMergeRequest request) {
        if (!MergeBases.allowsPatchId(request)) {
            return Optional.empty();
        }
        String path = path(repository, request.number());
        return Version.newestFirst(api, path).stream()
                .filter(version -> version.headSha().equals(request.headSha())
                        && version.baseSha().equals(request.baseSha()))
                .findFirst()
                .flatMap(version -> Diff.whole(api, path, version))
                .flatMap(Diff::patchId);
    }

    private HostMergeRequest describe(
            HostRepository repository, Json request, Optional<Version> version, List<HostMergeRequest.Review> reviews) {
        long number = request.at("iid").number();
        String head = request.at("sha").textOrEmpty();
        HostPipeline pipeline = pipelines.deciding(request);
        Optional<List<Json>> listed = version.flatMap(present -> commits.log(repository, present));
        Optional<Diff> diff = version.filter(
                        present -> listed.filter(all -> commits.isOnlyBase(repository, present.baseSha(), all))
                                .isPresent())
                .flatMap(present -> Diff.whole(api, path(repository, number), present));
        var log = listed.flatMap(all -> commits.oldestFirst(repository, request.id(), all));
        // A fork's owner can post any status there, so only this project's count.
        List<String> tested = pipeline.repositoryId().equals(repository.id())
                ? Stream.of(head, pipeline.sha()).distinct().toList()
                : List.of(head);
        var states = version.flatMap(present -> statuses.ofOthers(repository, tested));
        Map<Snapshot.Fact, Optional<?>> parts =
                Map.of(Snapshot.Fact.FILES, diff, Snapshot.Fact.COMMITS, log, Snapshot.Fact.STATUSES, states);
        return new HostMergeRequest(
                number,
                state(request),
                request.at("title").textOrEmpty(),
                request.at("description").textOrEmpty(),
                Accounts.orGhost(request.at("author")),
                request.at("created_at").instant(),
                request.at("draft").flag(),
                source(repository, request),
                request.at("target_branch").text(),
                head,
                request.at("diff_refs").at("base_sha").textOrEmpty(),
                request.at("web_url").text(),
                request.at("labels").texts(),
                diff.map(Diff::files).orElse(List.of()),
                log.orElse(List.of()),
                reviews,
                states.orElse(Map.of()),
                Map.of(),
                parts.entrySet().stream()
                        .filter(part -> part.getValue().isEmpty())
                        .map(Map.Entry::getKey)
                        .sorted()
                        .toList(),
                // Before the merge, this is whoever set it to merge later.
                Fields.present(request.at("merge_user"))
                        .filter(user -> state(request) == HostMergeRequest.State.MERGED)
                        .map(Accounts::read)
                        .orElse(null),
                api.mergeTime(request.at("merged_at")),
                pipeline,
                version.map(Version::createdAt).orElse(null));
    }

    /** A fork that is private or deleted has no name for us, and must still not pass for a branch of this project. */
    private String source(HostRepository repository, Json request) {
        String branch = request.at("source_branch").text();
        Optional<String> project = Fields.id(request.at("source_project_id"));
        return project.equals(Optional.of(repository.id()))
                ? branch
                : project.flatMap(projects::find).map(HostRepository::namespace).orElse("(fork)") + ":" + branch;
    }

    private static boolean isOf(Json request, Version version) {
        Json refs = request.at("diff_refs");
        return version.headSha().equals(request.at("sha").textOrEmpty())
                && !version.headSha().isEmpty()
                && version.headSha().equals(refs.at("head_sha").textOrEmpty())
                && version.baseSha().equals(refs.at("base_sha").textOrEmpty())
                && (!request.at("changes_count").textOrEmpty().isEmpty()
                        || version.headSha().equals(version.baseSha()));
    }

    private static boolean standsAt(Json request, HostMergeRequest.Position known) {
        return state(request) == HostMergeRequest.State.OPENED
                && request.at("target_branch").text().equals(known.targetBranch())
                && request.at("sha").textOrEmpty().equals(known.headSha())
                && request.at("diff_refs").at("head_sha").textOrEmpty().equals(known.headSha());
    }

    private static List<Object> position(Json request) {
        return List.of(
                state(request),
                request.at("sha").textOrEmpty(),
                request.at("target_branch").text(),
                request.at("diff_refs").node());
    }

    private static HostMergeRequest.State state(Json request) {
        return switch (request.at("state").text()) {
            case "merged" -> HostMergeRequest.State.MERGED;
            case "closed" -> HostMergeRequest.State.CLOSED;
            default -> HostMergeRequest.State.OPENED;
        };
    }
}
