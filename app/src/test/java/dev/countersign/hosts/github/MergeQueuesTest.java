package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.Rig.assertFails;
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
    final Rig rig = new Rig();

    private final GitHost host = rig.host();
    private final HostRepository repository = rig.repository;

    @Test
    void aGroupHoldsItsOwnPullRequestAndAllAheadOfIt() {
        HostMergeGroup.Member one = member(rig.open("one"));
        HostMergeGroup.Member two = member(rig.open("two"));
        String first = rig.fake.enqueue(rig.repo, two.number());
        String second = rig.fake.enqueue(rig.repo, one.number());

        assertThat(host.mergeGroups(repository))
                .containsExactly(
                        new HostMergeGroup(first, "main", List.of(two)),
                        new HostMergeGroup(second, "main", List.of(two, one)));
        assertThat(host.branches(repository)).extracting(HostBranch::name).containsExactly("main", "one", "two");

        rig.fake.dequeue(rig.repo, two.number());
        assertThat(host.mergeGroups(repository)).singleElement().satisfies(group -> {
            assertThat(group.members()).containsExactly(one);
            assertThat(group.sha()).isNotIn(first, second);
        });
    }

    @Test
    void aGroupMergesOnItsOwnStatusAndLandsAsItsPullRequest() {
        String start = rig.repo.tip("main");
        host.requireStatus(repository, "main");
        long number = rig.open("work");
        String group = rig.fake.enqueue(rig.repo, number);
        assertThat(rig.fake.mergeQueueHead(rig.repo, "main")).isFalse();

        host.postStatus(
                repository, group, null, new HostStatus(host.statusContext("main"), HostStatus.State.SUCCESS, ""));

        assertThat(rig.fake.mergeQueueHead(rig.repo, "main")).isTrue();
        assertThat(host.landings(repository, "main", start, group)).containsExactly(new HostLanding.Merge(number));
    }

    @Test
    void aBranchThatIsNamedLikeAGroupIsNone() {
        long number = rig.open("work");
        rig.push("gh-readonly-queue/main/pr-" + number + "-" + rig.repo.tip("main"), Map.of("smuggled", "x"));

        assertThat(host.mergeGroups(repository)).isEmpty();
    }

    @Test
    void anErrorInsideASuccessIsNoEmptyQueue() {
        rig.fake.enqueue(rig.repo, rig.open("work"));
        rig.world.permissions.remove("merge_queues");

        assertFails(Reason.REFUSED, "Merge queues (read)", () -> host.mergeGroups(repository));
    }

    private HostMergeGroup.Member member(long number) {
        return new HostMergeGroup.Member(number, rig.repo.head(number));
    }
}
