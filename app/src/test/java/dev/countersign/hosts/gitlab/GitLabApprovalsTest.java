package dev.countersign.hosts.gitlab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostStatus;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class GitLabApprovalsTest {
    @RegisterExtension
    final Scene scene = new Scene();

    private final long number = scene.open();
    private final String first = scene.repo.head(number);
    private final FakeMergeRequest request = scene.project.request(number);

    @Test
    void aTieGoesToTheOlderHead() {
        scene.push("a", "y");
        request.approvals.put(scene.reviewer, request.versions.get(0).createdAt());
        assertThat(approval().sha()).isEqualTo(first);
        assertThat(scene.host
                        .reviews(scene.repository, scene.read(number).position())
                        .orElseThrow())
                .extracting(review -> review.id(), review -> review.sha())
                .containsExactly(tuple(approval().id(), null));
    }

    @Test
    void approvingAgainIsANewReviewOfTheNewHead() {
        scene.repo.approve(number, scene.reviewer);
        String id = approval().id();
        String second = scene.push("a", "y");
        scene.repo.unapprove(number, scene.reviewer);
        scene.repo.approve(number, scene.reviewer);
        assertThat(approval().id()).isNotEqualTo(id);
        assertThat(approval().sha()).isEqualTo(second);
    }

    @Test
    void withoutItsTimeAnApprovalGoesByItsNoteWhichMayBeLate() {
        scene.site.current = false;
        String second = scene.push("a", "y");
        scene.repo.approve(number, scene.reviewer);
        assertThat(approval().sha()).isEqualTo(first);

        scene.repo.unapprove(number, scene.reviewer);
        scene.site.skip(Duration.ofMinutes(2));
        scene.repo.approve(number, scene.reviewer);
        assertThat(approval().sha()).isEqualTo(second);
        assertThat(scene.host.reviews(scene.repository, scene.read(number).position()))
                .isEmpty();
    }

    @Test
    void aCommentThatReadsLikeTheNoteDatesNothing() {
        scene.site.current = false;
        request.approvals.put(scene.reviewer, scene.site.now());
        scene.repo.comment(number, scene.reviewer, "approved this merge request");
        assertThat(approval().sha()).isNull();
    }

    @Test
    void aReviewCostsTwoReadsFromEventToComment() {
        scene.post(scene.read(number), HostStatus.State.PENDING, "Waiting");
        String comment = scene.host.putComment(scene.repository, number, null, "Waiting");
        HostMergeRequest known = scene.read(number);
        scene.repo.approve(number, scene.reviewer);
        assertThat(scene.callsOf(() -> {
                    assertThat(scene.host
                                    .reviews(scene.repository, known.position())
                                    .orElseThrow())
                            .hasSize(1);
                    scene.post(known, HostStatus.State.SUCCESS, "Approved");
                    scene.host.putComment(scene.repository, number, comment, "Approved");
                }))
                .containsExactly("GET", "GET", "POST", "PUT");
    }

    @Test
    void aNewPipelineOrTargetTakesAFullRead() {
        HostMergeRequest.Position before = scene.read(number).position();
        scene.repo.runOnBranch("work");
        assertThat(scene.host.reviews(scene.repository, before)).isEmpty();

        before = scene.read(number).position();
        scene.repo.push(scene.writer, "release", Map.of("r", "x"));
        scene.gitlab.retarget(scene.repo, number, "release");
        assertThat(scene.host.reviews(scene.repository, before)).isEmpty();
        assertThat(scene.read(number).headSince()).isAfter(before.headSince());
    }

    private HostMergeRequest.Review approval() {
        return scene.read(number).reviews().get(0);
    }
}
