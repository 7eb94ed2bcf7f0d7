package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import java.util.List;
import java.util.stream.Stream;

/** Which of a project's merge requests are open, and which are being merged. */
final class MergeRequestLists {
    private final Api api;
    private final Features features;

    MergeRequestLists(Api api, Features features) {
        this.api = api;
        this.features = features;
    }

    /** One that is locked opens again if its merge fails. */
    List<Long> open(HostRepository repository) {
        return Stream.of("state=opened", "state=locked")
                .flatMap(filter -> numbers(repository, filter).stream())
                .distinct()
                .toList();
    }

    /** GitLab locks a merge request for as long as it writes to the target. */
    List<Long> beingMerged(HostRepository repository, String branch) {
        return numbers(repository, "state=locked&target_branch=" + Call.encode(branch));
    }

    private List<Long> numbers(HostRepository repository, String filter) {
        Call call = Call.get(
                Projects.path(repository) + "/merge_requests?view=simple&order_by=created_at&sort=asc", Need.READ);
        return features
                .ofMergeRequests(
                        repository, () -> LinkedPages.whole(api, call.with(filter), null, Json::id), List.<Json>of())
                .stream()
                .map(request -> request.at("iid").number())
                .toList();
    }
}
