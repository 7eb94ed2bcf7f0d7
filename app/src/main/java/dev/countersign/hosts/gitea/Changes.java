package dev.countersign.hosts.gitea;

import dev.countersign.engine.Change.ChangedFile;
import dev.countersign.engine.Change.FileStatus;
import dev.countersign.engine.Snapshot.Fact;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostMergeRequest.Commit;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The files, commits and merge base of a pull request. */
final class Changes {
    // Gitea works out the whole diff or log again for every page.
    private static final int MAX_ITEMS = 5_000;

    /** @param mergeBase null when the commits do not show it */
    record Content(
            List<ChangedFile> files,
            List<Commit> commits,
            @Nullable String mergeBase,
            List<Fact> unknown) {}

    private final Api api;
    private final Commits commits;

    Changes(Api api, Dialect dialect, Accounts accounts) {
        this.api = api;
        this.commits = new Commits(api, dialect, accounts);
    }

    /**
     * Empty when Gitea answered for another head.
     *
     * @param targetTip null unless the request is open
     */
    Optional<Content> read(HostRepository repository, long number, String head, @Nullable String targetTip) {
        try {
            return content(repository, number, head, targetTip);
        } catch (HostException e) {
            // Gitea answers 500 for good once a closed request's target is deleted, and its closing must still be seen.
            if (targetTip != null || e.reason() != HostException.Reason.UNAVAILABLE) {
                throw e;
            }
            return Optional.of(new Content(List.of(), List.of(), null, List.of(Fact.FILES, Fact.COMMITS)));
        }
    }

    private Optional<Content> content(HostRepository repository, long number, String head, @Nullable String targetTip) {
        Call listFiles = Call.get(PullRequests.path(repository, number) + "/files", Need.READ_REPOSITORY);
        Optional<List<Json>> files = Lists.tryPaged(
                api, listFiles, Function.identity(), file -> file.at("filename").text(), MAX_ITEMS);
        Optional<List<Commit>> log = commits.oldestFirst(repository, number, MAX_ITEMS);
        // Each file's link names the head that it was worked out for, which also shows a push there and back again.
        boolean sameHead = files.orElse(List.of()).stream()
                        .allMatch(file -> file.at("contents_url").text().endsWith("=" + head))
                && log.map(list -> list.isEmpty()
                                || list.get(list.size() - 1).sha().equals(head))
                        .orElse(true);
        if (!sameHead) {
            return Optional.empty();
        }
        Optional<String> base = log.flatMap(list -> commits.mergeBase(repository, head, list));
        files = files.filter(
                any -> base.filter(sha -> commits.isOnlyBase(repository, sha, log.orElseThrow(), targetTip))
                        .isPresent());
        List<Fact> unknown = new ArrayList<>();
        if (files.isEmpty()) {
            unknown.add(Fact.FILES);
        }
        if (log.isEmpty()) {
            unknown.add(Fact.COMMITS);
        }
        return Optional.of(new Content(
                files.orElse(List.of()).stream().map(Changes::file).toList(),
                log.orElse(List.of()),
                base.orElse(null),
                unknown));
    }

    private static ChangedFile file(Json file) {
        FileStatus status = switch (file.at("status").text()) {
            case "added", "copied" -> FileStatus.ADDED;
            case "deleted" -> FileStatus.DELETED;
            case "renamed" -> FileStatus.RENAMED;
            default -> FileStatus.MODIFIED;
        };
        return new ChangedFile(
                file.at("filename").text(),
                status,
                status == FileStatus.RENAMED ? file.at("previous_filename").text() : null,
                (int) file.at("additions").number(),
                (int) file.at("deletions").number());
    }
}
