package dev.countersign.hosts.gitlab;

import dev.countersign.engine.Change;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.GitHostContract;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostBudget;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.StatusContext;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The contract on the fake, with a Maintainer's token. */
class GitLabHostTest extends GitHostContract {
    @RegisterExtension
    final Scene scene = new Scene();

    @Override
    protected GitHost host() {
        return scene.host;
    }

    @Override
    protected HostRepository repository() {
        return scene.repository;
    }

    @Override
    protected String writerId() {
        return scene.writer.id();
    }

    @Override
    protected String ownerId() {
        return scene.owner.id();
    }

    @Override
    protected String commit(String branch, Map<String, String> files) {
        return scene.repo.push(scene.writer, branch, files).orElseThrow();
    }

    @Override
    protected String mergeKeepingOurs(String branch, String sha) {
        return scene.site.get(() -> {
            String merge = scene.project.git.commit(
                    List.of(scene.repo.tip(branch), sha), FakeSite.email(scene.writer), Map.of());
            scene.project.move(scene.writer, branch, merge);
            return merge;
        });
    }

    @Override
    protected boolean canPushTo(String branch) {
        return scene.repo.push(scene.writer, branch, Map.of("pushed", "x")).isPresent();
    }

    @Override
    protected long open(String source, String target) {
        return scene.repo.open(scene.writer, source, target);
    }

    @Override
    protected void review(long number, Change.ReviewState state) {
        switch (state) {
            case APPROVED -> scene.repo.approve(number, scene.reviewer);
            case DISMISSED, CHANGES_REQUESTED -> scene.repo.unapprove(number, scene.reviewer);
            case COMMENTED -> scene.repo.comment(number, scene.reviewer, "Why?");
        }
    }

    @Override
    protected boolean merges(long number) {
        return scene.repo.merge(number, scene.writer);
    }

    @Override
    protected boolean mergesByOverride(long number) {
        return scene.repo.merge(number, scene.owner);
    }

    @Override
    protected List<String> comments(long number) {
        return scene.repo.comments(number);
    }

    @Override
    protected HostAccount reviewer() {
        return new HostAccount(scene.reviewer.id(), "reviewer", "reviewer");
    }

    @Override
    protected List<String> requestedReviewers(long number) {
        return scene.repo.requestedReviewers(number);
    }

    @Override
    protected boolean requiresStatusByName() {
        return false;
    }

    @Override
    protected boolean keepsPastReviews() {
        return false;
    }

    @Override
    protected GitHost host(StatusContext context) {
        return scene.adapter.connect(new HostEndpoint(
                scene.server.url(),
                scene.site.token(scene.bot, "api"),
                null,
                scene.bot.id(),
                HostBudget.UNLIMITED,
                context));
    }

    @Override
    protected void withdrawRequests(long number) {
        scene.site.run(() -> scene.project.request(number).setReviewers(scene.writer, List.of()));
    }

    @Override
    protected String comment(long number, String text) {
        return scene.repo.comment(number, scene.reviewer, text);
    }

    @Override
    protected void commentOnALine(long number, String text) {
        scene.site.run(() -> scene.project.request(number).lineNotes.add(Long.valueOf(comment(number, text))));
    }

    @Override
    protected void editComment(long number, String id, String text) {
        scene.repo.editComment(number, id, scene.writer, text);
    }

    @Override
    protected void tag(String name, String sha) {
        scene.repo.tag(name, sha);
    }

    @Override
    protected void commitInTheWritersName(String branch) {
        scene.site.run(() -> scene.project.move(
                scene.reviewer,
                branch,
                scene.project.git.commit(
                        List.of(scene.repo.tip(branch)), FakeSite.email(scene.writer), Map.of("smuggled", "x"))));
    }

    @Override
    protected void protectLoosely() {
        scene.project.skippedWillDo = true;
        scene.project.rules.add(
                new FakeRule(scene.site.nextId(), "m*", 30, 30, /* force= */ false, /* inherited= */ false));
        scene.project.rules.add(
                new FakeRule(scene.site.nextId(), "main", 40, 40, /* force= */ true, /* inherited= */ false));
    }
}
