package dev.countersign.evidence;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.engine.Wording;
import dev.countersign.evidence.format.Heading;
import dev.countersign.hosts.HostLanding;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Keeps what happens to covered branches on their host. */
public final class BranchEvidence {
    private BranchEvidence() {}

    /** For a push, a force push or a deletion. */
    public static void pushed(
            Tx tx,
            Project project,
            String branch,
            String sha,
            @Nullable UUID pusher,
            boolean permitted,
            String summary) {
        Records.add(
                tx,
                Records.heading(
                        tx,
                        Heading.Kind.DIRECT_PUSH,
                        project.fullPath(),
                        pusher == null ? null : Users.get(tx, pusher).username(),
                        summary,
                        Map.of("branch", branch, "sha", sha, "permitted", permitted)),
                Scopes.in(tx, project.key()));
    }

    /** Each of a branch's records starts where the last ended, so together they account for its whole history since. */
    public static void checked(
            Tx tx, Project project, String branch, @Nullable String from, String to, List<HostLanding> landings) {
        List<Long> merges = new ArrayList<>();
        List<String> pushes = new ArrayList<>();
        for (HostLanding landing : landings) {
            if (landing instanceof HostLanding.Merge merge) {
                merges.add(merge.number());
            } else if (landing instanceof HostLanding.Push push) {
                pushes.add(push.sha());
            }
        }
        String summary = from == null
                ? "The history of " + branch + " is checked from this commit on."
                : branch + " moved by " + Wording.count(merges.size(), "merge")
                        + (pushes.isEmpty()
                                ? ", and by nothing else."
                                : ", and by commits that no merge request brought.");
        Records.add(
                tx,
                Records.heading(
                        tx,
                        Heading.Kind.BRANCH_HISTORY,
                        project.fullPath(),
                        null,
                        summary,
                        Map.of(
                                "branch",
                                branch,
                                "from",
                                requireNonNullElse(from, ""),
                                "to",
                                to,
                                "mergeRequests",
                                merges,
                                "pushes",
                                pushes)),
                Scopes.in(tx, project.key()));
    }

    /** Whether the host now requires our status on a branch that is covered, or was. */
    public static void gated(Tx tx, Project project, String branch, boolean gated) {
        String subject = project.key() + " " + branch;
        if (gated) {
            Gaps.end(tx, subject);
        } else {
            Gaps.begin(
                    tx,
                    subject,
                    project.fullPath(),
                    "Our verdict was not required for merges into " + branch + ".",
                    Map.of("branch", branch),
                    Scopes.in(tx, project.key()));
        }
    }

    /** It can have been so at any time since we last looked. */
    public static void drifted(Tx tx, Project project, String branchOrRule, String drift) {
        Instant since = tx.sql()
                .select(HOST_REPOSITORIES.GATES_SEEN_AT)
                .from(HOST_REPOSITORIES)
                .where(HOST_REPOSITORIES.ID.eq(project.key()))
                .fetchOptional(HOST_REPOSITORIES.GATES_SEEN_AT)
                .orElse(tx.now());
        Gaps.passed(
                tx,
                since,
                project.fullPath(),
                "The gate of " + branchOrRule + " was changed on its host between two of our looks: "
                        + drift.toLowerCase(Locale.ROOT).replace('_', ' ') + ".",
                Map.of("name", branchOrRule, "drift", drift),
                Scopes.in(tx, project.key()));
    }

    public static void looked(Tx tx, Project project) {
        tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.GATES_SEEN_AT, tx.now())
                .where(HOST_REPOSITORIES.ID.eq(project.key()))
                .execute();
    }
}
