package dev.countersign.hosts.gitea;

import static java.util.stream.Collectors.toSet;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.PushChain;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Who moved a repository's branches, by its activity feed. */
record Pushes(Api api) {
    private static final int PAGE_SIZE = 50;
    private static final int MAX_PAGES = 10;
    private static final String BRANCHES = "refs/heads/";
    private static final Pattern FROM_A_COMMIT =
            Pattern.compile(".*/compare/(\\p{XDigit}{40,64})\\.\\.\\.\\p{XDigit}+");

    /** A new branch is shown with up to this many commits, and compared with the one before them or the default branch. */
    private static final int SHOWN_OF_A_NEW_BRANCH = 10;

    Optional<String> solePusher(HostRepository repository, HostMergeRequest request) {
        Call feed = Call.get(Call.path(repository) + "/activities/feeds?limit=" + PAGE_SIZE, Need.READ_REPOSITORY);
        Set<String> commits =
                request.commits().stream().map(HostMergeRequest.Commit::sha).collect(toSet());
        return PushChain.solePusher(
                request,
                MAX_PAGES,
                page -> api.json(feed.with("page=" + page)).list(),
                entries -> read(entries, commits));
    }

    /** A push does not say that it created its branch. An entry without content comes just before it, as after a rename. */
    private static List<PushChain.Push> read(List<Json> feed, Set<String> commits) {
        // The feed is in the order of whole seconds, and its pages can overlap.
        Map<Long, Json> oldestFirst = new TreeMap<>();
        feed.stream()
                .filter(entry -> entry.at("op_type").textOrEmpty().equals("commit_repo")
                        && entry.at("ref_name").textOrEmpty().startsWith(BRANCHES))
                .forEach(entry -> oldestFirst.put(entry.at("id").number(), entry));
        Map<String, Long> justCreatedBy = new HashMap<>();
        List<PushChain.Push> pushes = new ArrayList<>();
        for (Json entry : oldestFirst.values()) {
            String branch = entry.at("ref_name").text().substring(BRANCHES.length());
            Long actor = entry.at("act_user_id").number();
            if (entry.at("content").textOrEmpty().isEmpty()) {
                justCreatedBy.put(branch, actor);
            } else {
                push(entry, branch, actor.equals(justCreatedBy.remove(branch)), commits)
                        .ifPresent(pushes::add);
            }
        }
        return pushes;
    }

    private static Optional<PushChain.Push> push(
            Json entry, String branch, boolean followsCreation, Set<String> commits) {
        JsonNode content;
        try {
            content = Json.MAPPER.readTree(entry.at("content").text());
        } catch (JacksonException cutByTheDatabase) {
            return Optional.empty();
        }
        String after = content.path("HeadCommit").path("Sha1").asString("");
        String pusher = Accounts.real(entry.at("act_user")).map(HostAccount::id).orElse(null);
        Matcher compared = FROM_A_COMMIT.matcher(content.path("CompareURL").asString(""));
        // No push leads to an empty id, so a chain breaks there.
        String before = compared.matches() ? compared.group(1) : "";
        // After a rename, the first push builds on commits that the branch has brought along.
        boolean created = followsCreation
                && (!commits.contains(before) || content.path("Len").asInt(0) == SHOWN_OF_A_NEW_BRANCH);
        return Optional.of(new PushChain.Push(branch, created ? null : before, after, pusher));
    }
}
