package dev.countersign.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Socket;
import dev.countersign.testing.StackedProject;
import dev.countersign.testing.StubHost;
import dev.countersign.testing.StubServer;
import dev.countersign.testing.Tenant;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SubscriptionsTest extends StackedProject {
    private String decisionOfTheChange() {
        policies(Samples.policy("gate", Samples.ANY_CHANGE, APPSEC));
        change(Map.of());
        return "subscription { mergeRequestDecision(id: \"%s\") { title state decision { status } author { username } } }"
                .formatted(tenant.read(SHOP, 1, "id").get("id").asString());
    }

    @Test
    void aDecisionIsSentAtOnceAndWheneverItChanges() {
        try (Socket socket = Socket.subscribe(cy, decisionOfTheChange())) {
            assertThat(socket.next()).contains("PENDING", "\"username\":\"bo\"");
            ana.mutate("mergeRequestApprove", approval(1, "c1"));
            assertThat(socket.next()).contains("APPROVED");
            policies(Samples.policy("gate", Samples.ANY_CHANGE, "user_approvers: [root]"));
            assertThat(socket.next()).contains("PENDING");
            change(Map.of("state", "CLOSED"));
            assertThat(socket.next()).contains("CLOSED");
        }
    }

    @Test
    void eachEventIsAuthorizedAgain() {
        String document = decisionOfTheChange();
        try (Socket removed = Socket.subscribe(cy, document);
                Socket blocked = Socket.subscribe(bo, document)) {
            assertThat(List.of(removed.next(), blocked.next())).allMatch(message -> message.contains("PENDING"));
            owner.mutate("memberRemove", Map.of("fullPath", "acme", "username", "cy"));
            owner.mutate("userBlock", Map.of("username", "bo"));
            change(Map.of("title", "A secret"));

            assertThat(removed.next()).contains("NOT_FOUND").doesNotContain("secret");
            assertThat(blocked.next()).contains("UNAUTHORIZED").doesNotContain("secret");
            assertThat(List.of(removed.next(), blocked.next())).allMatch(message -> message.contains("complete"));
        }
    }

    @Test
    void itIsRefusedToStrangersAndOverTheWrongTransport() {
        String document = decisionOfTheChange();
        try (Socket stranger = Socket.subscribe(new Tenant().owner(), document);
                Socket query = Socket.subscribe(owner, "{ currentUser { username } }");
                Socket nobody = new Socket(new Api(owner.server(), null));
                Socket forged = new Socket(new Api(owner.server(), "wrong"));
                Socket foreign = new Socket(owner, "Origin", "https://elsewhere.example")) {
            assertThat(stranger.next()).contains("NOT_FOUND");
            assertThat(query.next()).contains("Send this with POST");
            assertThat(List.of(nobody.next(), forged.next(), foreign.next()))
                    .allMatch(message -> message.contains("closed 4401"));
        }
        assertThat(owner.graphql(Map.of("query", document)).text()).contains("takes a WebSocket");
    }

    @Test
    void aRunIsFollowedThroughItsReviews() {
        gate(EVERY_STACK, ONE_TO_CONFIRM);
        String run = unconfirmed();
        try (Socket socket =
                Socket.subscribe(bo, "subscription { runUpdates(id: \"" + run + "\") { state reviews { count } } }")) {
            assertThat(socket.next()).contains("UNCONFIRMED", "\"count\":0");
            cy.mutate("runReview", reject(run));
            assertThat(socket.next()).contains("FAILED", "\"count\":1");
        }
    }

    @Test
    void jobsAreFollowedToTheirEnd() throws IOException {
        decisionOfTheChange();
        String change = owner.query("{ group(fullPath: \"acme\") { policyChanges(first: 1) { nodes { id } } } }")
                .findValue("id")
                .asString();
        String preview = owner.mutate(
                        "policyPreviewCreate",
                        Map.of(
                                "fullPath",
                                "acme",
                                "files",
                                List.of(Map.of("path", Tenant.POLICY_PATH, "content", Samples.file()))),
                        "policyPreview { id }")
                .findValue("id")
                .asString();
        try (StubServer host = StubHost.start()) {
            String connection = owner.mutate(
                            "hostConnectionCreate",
                            Map.of("kind", "GITEA", "name", "stub", "baseUrl", host.url() + "/stub", "token", "any"),
                            "hostConnection { id }")
                    .findValue("id")
                    .asString();
            String job = owner.mutate(
                            "hostImport", Map.of("hostConnectionId", connection, "namespace", "hosted"), "job { id }")
                    .findValue("id")
                    .asString();
            try (Socket ofChange = Socket.subscribe(
                            owner,
                            "subscription { policyChangeProgress(fullPath: \"acme\", id: \"" + change
                                    + "\") { id } }");
                    Socket ofPreview = Socket.subscribe(
                            owner, "subscription { policyPreviewProgress(id: \"" + preview + "\") { percentDone } }");
                    Socket ofImport = Socket.subscribe(
                            owner, "subscription { hostImportProgress(id: \"" + job + "\") { namespace } }")) {
                assertThat(ofChange.next()).contains(change);
                assertThat(ofPreview.await("100")).contains("percentDone");
                assertThat(ofImport.next()).contains("hosted");
            }
            tenant.delete();
        }
    }
}
