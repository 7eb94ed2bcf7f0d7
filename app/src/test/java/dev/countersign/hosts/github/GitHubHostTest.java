package dev.countersign.hosts.github;

import dev.countersign.engine.Change.ReviewState;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.GitHostContract;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostRepository;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The contract, on the fake. */
class GitHubHostTest extends GitHostContract {
    @RegisterExtension
    final Bench bench = new Bench();

    @Override
    protected GitHost host() {
        return bench.host();
    }

    @Override
    protected HostRepository repository() {
        return bench.repository;
    }

    @Override
    protected String writerId() {
        return bench.writer.id();
    }

    @Override
    protected String ownerId() {
        return bench.owner.id();
    }

    @Override
    protected String commit(String branch, Map<String, String> files) {
        return bench.push(branch, files);
    }

    @Override
    protected boolean canPushTo(String branch) {
        return bench.repo.push(bench.writer, branch, Map.of("pushed", "x")).isPresent();
    }

    @Override
    protected long open(String source, String target) {
        return bench.repo.open(bench.writer, source, target);
    }

    @Override
    protected void review(long number, ReviewState state) {
        if (state == ReviewState.DISMISSED) {
            bench.repo.unapprove(number, bench.reviewer);
        } else {
            bench.world.change(() -> bench.repo.pull(number).review(bench.reviewer, state.name()));
        }
    }

    @Override
    protected boolean merges(long number) {
        return bench.repo.merge(number, bench.writer);
    }

    @Override
    protected boolean mergesByOverride(long number) {
        return bench.repo.merge(number, bench.owner);
    }

    @Override
    protected List<String> comments(long number) {
        return bench.repo.comments(number);
    }

    @Override
    protected HostAccount reviewer() {
        return new HostAccount(bench.reviewer.id(), "reviewer", "reviewer");
    }

    @Override
    protected List<String> requestedReviewers(long number) {
        return bench.repo.requestedReviewers(number);
    }
}
