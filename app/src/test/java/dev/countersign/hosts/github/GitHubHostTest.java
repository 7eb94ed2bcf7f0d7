package dev.countersign.hosts.github;

import dev.countersign.engine.Change.ReviewState;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.GitHostContract;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostPeople;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.StatusContext;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The contract, on the fake. */
class GitHubHostTest extends GitHostContract {
    @RegisterExtension
    final Rig rig = new Rig();

    @Override
    protected GitHost host() {
        return rig.host();
    }

    @Override
    protected HostRepository repository() {
        return rig.repository;
    }

    @Override
    protected String writerId() {
        return rig.writer.id();
    }

    @Override
    protected String ownerId() {
        return rig.owner.id();
    }

    @Override
    protected String commit(String branch, Map<String, String> files) {
        return rig.push(branch, files);
    }

    @Override
    protected String mergeKeepingOurs(String branch, String sha) {
        return rig.world.locked(() -> {
            String merge =
                    rig.state.git.commit(List.of(rig.repo.tip(branch), sha), Repository.email(rig.writer), Map.of());
            rig.state.move(branch, merge, rig.writer, "push");
            return merge;
        });
    }

    @Override
    protected boolean canPushTo(String branch) {
        return rig.repo.push(rig.writer, branch, Map.of("pushed", "x")).isPresent();
    }

    @Override
    protected long open(String source, String target) {
        return rig.repo.open(rig.writer, source, target);
    }

    @Override
    protected void review(long number, ReviewState state) {
        if (state == ReviewState.DISMISSED) {
            rig.repo.unapprove(number, rig.reviewer);
        } else {
            rig.world.change(() -> rig.repo.pull(number).review(rig.reviewer, state.name(), ""));
        }
    }

    @Override
    protected boolean merges(long number) {
        return rig.repo.merge(number, rig.writer);
    }

    @Override
    protected boolean mergesByOverride(long number) {
        return rig.repo.merge(number, rig.owner);
    }

    @Override
    protected List<String> comments(long number) {
        return rig.repo.comments(number);
    }

    @Override
    protected HostAccount reviewer() {
        return new HostAccount(rig.reviewer.id(), "reviewer", "reviewer");
    }

    @Override
    protected List<String> requestedReviewers(long number) {
        return rig.repo.requestedReviewers(number);
    }

    @Override
    protected GitHost host(StatusContext context) {
        return rig.host(context);
    }

    @Override
    protected Optional<HostPeople.Team> team() {
        rig.fake.team("acme", "appsec", rig.reviewer);
        return super.team();
    }

    @Override
    protected void withdrawRequests(long number) {
        rig.world.change(() -> {
            rig.repo.pull(number).requested.clear();
            rig.repo.pull(number).requestedTeams.clear();
        });
    }

    @Override
    protected String comment(long number, String text) {
        return rig.repo.comment(number, rig.reviewer, text);
    }

    /** GitHub files it under a review. */
    @Override
    protected void commentOnALine(long number, String text) {
        review(number, ReviewState.COMMENTED);
    }

    @Override
    protected void editComment(long number, String id, String text) {
        rig.repo.editComment(number, id, rig.writer, text);
    }

    @Override
    protected void tag(String name, String sha) {
        rig.repo.tag(name, sha);
    }

    @Override
    protected void commitInTheWritersName(String branch) {
        rig.world.change(() -> rig.state.move(
                branch,
                rig.state.commit(rig.repo.tip(branch), rig.writer, Map.of("smuggled", "x")),
                rig.reviewer,
                "push"));
    }

    @Override
    protected void protectLoosely() {
        rig.state.rules.classic.put(
                "main", ProtectionsTest.json("{'allow_force_pushes': true, 'allow_deletions': true}"));
    }

    @Override
    protected boolean hasBypassLists() {
        return true;
    }
}
