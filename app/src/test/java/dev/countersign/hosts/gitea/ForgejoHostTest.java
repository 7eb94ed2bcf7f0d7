package dev.countersign.hosts.gitea;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostStatus.State;
import dev.countersign.testing.Pull;
import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The contract through {@link ForgejoDisguise}, and then what we do about Forgejo's differences. No Forgejo runs here. */
class ForgejoHostTest extends ContractOnGitea {
    // Slow, and the same code and answers as in GiteaHostTest: the dialect plays no part in them.
    private static final Set<String> SAME_AS_ON_GITEA = Set.of(
            "readsAMergeRequestWhole",
            "listsReviewsOldestFirstAndShowsADismissal",
            "anApprovalStaysWithTheHeadThatItWasGivenOn",
            "readsReviewsAloneOnlyWhileNothingElseHasMoved",
            "listsAFolderAndFindsTheCommitOfARef",
            "readsWhatOthersWroteOnTheMergeRequestItselfAndItsLastEdit",
            "remembersWhoWasAskedAndDismissesAnApprovalOnce",
            "theSolePusherIsWhoPushedWhateverTheCommitsSay",
            "findsTheNewestStatusAmongMany");

    @RegisterExtension
    static final ExecutionCondition UNLESS_REPEATED = context -> context.getTestMethod()
                            .filter(test -> SAME_AS_ON_GITEA.contains(test.getName()))
                            .isPresent()
                    && !Boolean.getBoolean("forgejo.wholeContract")
            ? ConditionEvaluationResult.disabled("The same as on Gitea. Run it with -Dforgejo.wholeContract=true")
            : ConditionEvaluationResult.enabled("May differ on Forgejo");

    private StubServer forgejo;

    ForgejoHostTest() {
        super(Dialect.FORGEJO);
    }

    @Override
    URI url() {
        if (forgejo == null) {
            try {
                forgejo = new StubServer(new ForgejoDisguise(gitea.url()));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return forgejo.url();
    }

    @AfterAll
    void stop() {
        if (forgejo != null) {
            forgejo.close();
        }
    }

    /** Forgejo's rules bind a repository's administrators, but never the site's. */
    @Override
    protected boolean mergesByOverride(long number) {
        return new Pull(repo, number).forceMerge(owner) == 200;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRuleThatTakesOverFromAWildcardAsksNoLess(boolean restored) {
        repo.protect("m*", Map.of("required_approvals", 2));
        host.requireStatus(repository, "m*");
        if (restored) {
            host.createRule(repository, "main", /* openToWriters= */ false);
        } else {
            host.protect(repository, "main");
        }
        assertThat(host.branch(repository, "main").orElseThrow().rule()).isEqualTo("main");
        assertThat(host.protections(repository)).extracting("name", "gated").contains(tuple("main", true));
        assertThat(repo.protections().get("main").path("required_approvals").asInt())
                .isEqualTo(2);
    }

    @Test
    void makesNoRuleThatWouldNotApplyOrWouldReplaceAnUnknownOne() {
        repo.branch(writer, "v{1}");
        repo.protect("v*", Map.of("required_approvals", 2));
        fails(
                () -> host.protect(repository, "v{1}"),
                Reason.REFUSED,
                "Forgejo applies the rule 'v*'",
                "Rename the branch");
        fails(() -> host.protect(repository, "v2"), Reason.UNAVAILABLE, "There is no branch v2");
        assertThat(repo.protections()).containsOnlyKeys("v*");
    }

    @Test
    void closesARuleWithoutTheSettingsThatForgejoLacks() {
        host.createRule(repository, "main", /* openToWriters= */ true);
        assertThat(canPushTo("main")).isTrue();
        host.narrowPushes(repository, "main", /* toItsList= */ true, /* withoutForce= */ true);
        assertThat(canPushTo("main")).isFalse();
        host.restrictPushes(repository, "main", Set.of());
        assertThat(repo.protections().get("main").path("enable_push").asBoolean())
                .isFalse();
    }

    @Test
    void anInventedStateReadsAsThePassThatItIs() {
        String sha = repo.head("main");
        Map.of("invented", State.SUCCESS, "error", State.ERROR).forEach((word, state) -> {
            repo.postStatus(writer, sha, "ours", word);
            assertThat(host.status(repository, sha, null, "ours").orElseThrow().state())
                    .isEqualTo(state);
        });
    }

    @Test
    void theWebhookIsWholeWithoutStatuses() {
        URI address = url().resolve("/deliveries");
        String quiet = gitea.organization(owner, "quiet");
        assertThat(host.hasWebhook(quiet, address)).isFalse();
        host.installWebhook(quiet, address, "secret");
        assertThat(host.hasWebhook(quiet, address)).isTrue();
    }
}
