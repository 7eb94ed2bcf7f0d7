package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.hosts.rest.PushChain;
import java.util.List;
import java.util.Optional;

/** Who moved a project's branches, by its events. */
record Pushes(Api api) {
    private static final int MAX_PAGES = 5;

    Optional<String> solePusher(HostRepository repository, HostMergeRequest request) {
        Call events = Call.get(
                Projects.path(repository) + "/events?action=pushed&per_page=" + LinkedPages.PAGE_SIZE, Need.READ);
        return PushChain.solePusher(
                request,
                MAX_PAGES,
                page -> api.json(events.with("page=" + page)).list(),
                Pushes::read);
    }

    /** A push to more than three branches at once is one event that names none of them, and so leaves a gap. */
    private static List<PushChain.Push> read(List<Json> events) {
        return events.stream()
                .filter(event ->
                        event.at("push_data").at("ref_type").textOrEmpty().equals("branch"))
                .map(Pushes::push)
                .toList();
    }

    /** The author of an imported event is whoever the import said. */
    private static PushChain.Push push(Json event) {
        Json data = event.at("push_data");
        return new PushChain.Push(
                data.at("ref").textOrEmpty(),
                data.at("action").textOrEmpty().equals("created")
                        ? null
                        : data.at("commit_from").textOrEmpty(),
                data.at("commit_to").textOrEmpty(),
                Fields.isTrue(event.at("imported"))
                        ? null
                        : Fields.id(event.at("author").at("id")).orElse(null));
    }
}
