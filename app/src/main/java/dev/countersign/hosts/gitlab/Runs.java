package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostRun;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Pipelines as runs. A child pipeline is part of its parent's. */
final class Runs {
    /** Each takes a call to learn its head, and the present head's are the newest. */
    private static final int MAX_MERGED_RESULTS = 20;

    private final Api api;
    private final Projects projects;
    private final Pipelines pipelines;

    Runs(Api api, Projects projects) {
        this.api = api;
        this.projects = projects;
        this.pipelines = new Pipelines(api);
    }

    Optional<HostRun> find(HostRepository repository, String id) {
        return api.find(Call.get(Pipelines.path(repository.id(), id), Need.READ))
                .filter(pipeline -> !Pipelines.isExternal(pipeline))
                .flatMap(pipeline -> Pipelines.isChild(pipeline) ? parent(repository, pipeline) : Optional.of(pipeline))
                .map(pipeline -> describe(repository, pipeline, pipelines.subject(pipeline)));
    }

    List<HostRun> about(HostRepository repository, String sha, @Nullable Long number) {
        Map<Long, Json> found = new TreeMap<>();
        onCommit(repository, sha)
                .forEach(pipeline -> found.put(pipeline.at("id").number(), pipeline));
        if (number != null) {
            Call call = Call.get(MergeRequests.path(repository, number) + "/pipelines", Need.READ);
            List<Json> own = LinkedPages.whole(api, call, null, Json::id);
            Stream<Json> mergedResults = own.stream()
                    .filter(Pipelines::testsAMerge)
                    .sorted(Comparator.comparingLong(
                            pipeline -> -pipeline.at("id").number()))
                    .limit(MAX_MERGED_RESULTS);
            Stream.concat(own.stream().filter(pipeline -> !Pipelines.testsAMerge(pipeline)), mergedResults)
                    .forEach(pipeline -> found.put(pipeline.at("id").number(), pipeline));
        }
        return found.values().stream()
                .filter(pipeline -> !Pipelines.isExternal(pipeline) && !Pipelines.isChild(pipeline))
                .flatMap(pipeline -> read(repository, pipeline, sha).stream())
                .toList();
    }

    /** Empty if it is about another commit, or in a fork that is closed to us. */
    private Optional<HostRun> read(HostRepository repository, Json listed, String sha) {
        String projectId = Pipelines.projectId(listed);
        try {
            return pipelines.subject(listed).equals(sha)
                    ? api.find(Call.get(Pipelines.path(projectId, listed.id()), Need.READ))
                            .map(pipeline -> describe(repository, pipeline, sha))
                    : Optional.empty();
        } catch (HostException e) {
            if (e.reason() == HostException.Reason.REFUSED && !projectId.equals(repository.id())) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** A child does not name its parent, but runs on the same commit. */
    private Optional<Json> parent(HostRepository repository, Json child) {
        return onCommit(repository, child.at("sha").text()).stream()
                .filter(pipeline -> !Pipelines.isExternal(pipeline) && !Pipelines.isChild(pipeline))
                .filter(pipeline -> Jobs.of(api, repository.id(), pipeline.id())
                        .pipelineIds()
                        .contains(child.id()))
                .findFirst()
                .map(pipeline -> api.json(Call.get(Pipelines.path(repository.id(), pipeline.id()), Need.READ)));
    }

    private List<Json> onCommit(HostRepository repository, String sha) {
        Call call = Call.get(Projects.path(repository) + "/pipelines?sha=" + Call.encode(sha), Need.READ);
        return LinkedPages.whole(api, call, null, Json::id);
    }

    private HostRun describe(HostRepository repository, Json pipeline, String sha) {
        String projectId = Pipelines.projectId(pipeline);
        String source = Pipelines.source(pipeline);
        String ref = pipeline.at("ref").text();
        boolean ofBranch = projectId.equals(repository.id())
                && !pipeline.at("tag").flag()
                // Every other pipeline, a schedule's too, can be given variables by whoever may merge.
                && source.equals("push")
                && !ref.startsWith("refs/");
        return new HostRun(
                pipeline.id(),
                projectId,
                sha,
                ofBranch ? ref : null,
                projects.ciFile(repository),
                source,
                Jobs.of(api, projectId, pipeline.id()).state(pipeline));
    }
}
