package dev.countersign.bench;

import dev.countersign.engine.Change;
import dev.countersign.mergerequests.Facts;
import dev.countersign.platform.Ids;
import dev.countersign.platform.StoredJson;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/** Makes a project's open merge requests, each approved by a maintainer and by a colleague or someone from security. */
final class Activity {
    private final Rows rows;
    private final Dice dice;
    private final Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);

    Activity(Rows rows, Dice dice) {
        this.rows = rows;
        this.dice = dice;
    }

    void add(Estate.Site site) {
        List<String> history = Stream.generate(dice::sha).limit(6).toList();
        ProjectScans scans = site.scanned() ? new ProjectScans(rows, dice, site, history.get(2), now) : null;
        for (int iid = 1; iid <= Estate.MERGE_REQUESTS_PER_PROJECT; iid++) {
            // Some start at the scanned commit, and the others just after it.
            int base = dice.between(0, 2);
            Instant opened = now.minus(Duration.ofMinutes(dice.between(120, 20_000)));
            List<UUID> authors = site.developers().subList(0, 8);
            UUID author = dice.pick(authors);
            List<Facts.Commit> commits = commits(history.get(base), author, dice.pick(authors), opened);
            String head = commits.get(commits.size() - 1).sha();
            String target = dice.oneIn(10) ? "release/" + dice.between(1, 9) + ".0" : "main";
            String patch = dice.hex(32);
            UUID key = Ids.next();
            rows.add(
                    "merge_requests",
                    "id, project_id, iid, state, title, author_id, source_branch, target_branch, head_sha, base_sha,"
                            + " base_ancestors, patch_id, created_at, head_seen_at, facts, decided_version",
                    key,
                    site.project(),
                    iid,
                    "OPENED",
                    "Change the " + dice.words(5, " "),
                    author,
                    (dice.oneIn(20) ? "hotfix/" : "feature/") + dice.words(2, "-"),
                    target,
                    head,
                    history.get(base),
                    history.subList(base + 1, history.size()),
                    patch,
                    opened,
                    opened,
                    StoredJson.pack(facts(commits)),
                    // Owed on its project's account alone, so that it is first decided once the policies are linked.
                    1);
            UUID second = dice.pick(
                    site.scanned() ? site.security() : site.developers().subList(8, 12));
            for (UUID reviewer : List.of(dice.pick(site.maintainers()), second)) {
                rows.add(
                        "reviews",
                        "id, merge_request_id, user_id, state, sha, patch_id, target_branch, body, submitted_at, fresh_login",
                        Ids.next(),
                        key,
                        reviewer,
                        "APPROVED",
                        head,
                        patch,
                        target,
                        "",
                        opened.plusSeconds(dice.between(600, 6000)),
                        false);
            }
            if (scans != null) {
                scans.addHead(head, opened);
            }
        }
    }

    private List<Facts.Commit> commits(String base, UUID author, UUID helper, Instant opened) {
        List<Facts.Commit> commits = new ArrayList<>();
        boolean signs = !dice.oneIn(3);
        String keyId = dice.hex(8);
        String parent = base;
        for (int left = dice.between(2, 8); left > 0; left--) {
            UUID by = dice.oneIn(6) ? helper : author;
            Facts.Signature signature = signs ? new Facts.Signature("ssh", true, by, keyId) : null;
            commits.add(new Facts.Commit(
                    dice.sha(), List.of(parent), by, by, opened.minusSeconds(left * 700L), false, signature));
            parent = commits.get(commits.size() - 1).sha();
        }
        return commits;
    }

    private Facts facts(List<Facts.Commit> commits) {
        List<Change.ChangedFile> files = Stream.generate(() -> new Change.ChangedFile(
                        dice.path(),
                        dice.oneIn(5) ? Change.FileStatus.ADDED : Change.FileStatus.MODIFIED,
                        null,
                        dice.between(1, 200),
                        dice.between(0, 60)))
                .limit(dice.between(4, 16))
                .toList();
        return new Facts(
                dice.words(dice.between(5, 60), " "),
                null,
                dice.oneIn(10),
                List.of(dice.words(1, "")),
                files,
                commits,
                Map.of("build", "success", "test", dice.oneIn(8) ? "failure" : "success"),
                Map.of(),
                List.of(),
                List.of(),
                null);
    }
}
