package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.Bench.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostLanding;
import dev.countersign.hosts.HostMergeGroup;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostStatus;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MergeQueuesTest {
    @RegisterExtension
    final Bench bench = new Bench();

    private final GitHost host = bench.host();
    private final HostRepository repository = bench.repository;

    @Test
    void aGroupHoldsItsOwnPullRequestAndAllAheadOfIt() {
        HostMergeGroup.Member one = member(bench.open("one"));
        HostMergeGroup.Member two = member(bench.open("two"));
        String first = bench.fake.enqueue(bench.repo, two.number());
        String second = bench.fake.enqueue(bench.repo, one.number());

        assertThat(host.mergeGroups(repository))
                .containsExactly(
                        new HostMergeGroup(first, "main", List.of(two)),
                        new HostMergeGroup(second, "main", List.of(two, one)));
        assertThat(host.branches(repository)).extracting(HostBranch::name).containsExactly("main", "one", "two");

        bench.fake.dequeue(bench.repo, two.number());
        assertThat(host.mergeGroups(repository)).singleElement().satisfies(group -> {
            assertThat(group.members()).containsExactly(one);
            assertThat(group.sha()).isNotIn(first, second);
        });
    }

    @Test
    void aGroupMergesOnItsOwnStatusAndLandsAsItsPullRequest() {
        String start = bench.repo.tip("main");
        host.requireStatus(repository, "main");
        long number = bench.open("work");
        String group = bench.fake.enqueue(bench.repo, number);
        assertThat(bench.fake.mergeQueueHead(bench.repo, "main")).isFalse();

        host.postStatus(
                repository, group, null, new HostStatus(host.statusContext("main"), HostStatus.State.SUCCESS, ""));

        assertThat(bench.fake.mergeQueueHead(bench.repo, "main")).isTrue();
        assertThat(host.landings(repository, "main", start, group)).containsExactly(new HostLanding.Merge(number));
    }

    @Test
    void aBranchThatIsNamedLikeAGroupIsNone() {
        long number = bench.open("work");
        bench.push("gh-readonly-queue/main/pr-" + number + "-" + bench.repo.tip("main"), Map.of("smuggled", "x"));

        assertThat(host.mergeGroups(repository)).isEmpty();
    }

    @Test
    void anErrorInsideASuccessIsNoEmptyQueue() {
        bench.fake.enqueue(bench.repo, bench.open("work"));
        bench.world.permissions.remove("merge_queues");

        assertFails(Reason.REFUSED, "Merge queues (read)", () -> host.mergeGroups(repository));
    }

    private HostMergeGroup.Member member(long number) {
        return new HostMergeGroup.Member(number, bench.repo.head(number));
    }
}
