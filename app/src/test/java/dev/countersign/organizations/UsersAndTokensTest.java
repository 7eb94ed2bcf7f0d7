package dev.countersign.organizations;

import static dev.countersign.db.Tables.ACCESS_TOKENS;
import static dev.countersign.db.Tables.AUDIT_EVENTS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.platform.Hashes;
import dev.countersign.testing.Api;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class UsersAndTokensTest {
    private static final Map<String, ?> WHO_AM_I = Map.of("query", "{ currentUser { username } }");

    private final Tenant tenant = new Tenant();
    private final Api owner = tenant.owner();

    @Test
    void usersAreCreatedChangedListedAndDeleted() {
        Api ana = tenant.user("ana");
        owner.mutate("userUpdate", Map.of("username", "ana", "name", "Ana"));

        JsonNode users = ana.query("{ users { nodes { number username name organizationRole } } }")
                .at("/users/nodes");
        assertThat(users.get(1).toString())
                .isEqualTo(
                        "{\"number\":2,\"username\":\"ana\",\"name\":\"Ana\",\"organizationRole\":\"ORGANIZATION_MEMBER\"}");

        owner.mutate("userDelete", Map.of("username", "ana"));
        assertThat(ana.graphql(WHO_AM_I).status()).isEqualTo(401);
        assertThat(owner.query("{ users { count } }").at("/users/count").asInt())
                .isEqualTo(1);
        assertThat(owner.refusal("userCreate", Map.of("username", "ana"))).startsWith("ALREADY_EXISTS");
        assertThat(tenant.audit())
                .endsWith(
                        "user.create",
                        "access_token.create",
                        "user.update",
                        "access_token.revoke",
                        "user.delete",
                        "credential.refuse");
    }

    @Test
    void theLastOwnerStays() {
        assertThat(owner.refusal("userDelete", Map.of("username", "root"))).contains("no owner");
        assertThat(owner.refusal("userUpdate", Map.of("username", "root", "organizationRole", "ORGANIZATION_MEMBER")))
                .contains("no owner");
    }

    @Test
    void theOrganizationIsRenamedByItsOwnerOnly() {
        assertThat(tenant.user("ana").isDenied("organizationUpdate", Map.of("name", "Mine")))
                .isTrue();
        owner.mutate("organizationUpdate", Map.of("name", "Acme"));

        assertThat(owner.query("{ organization { name } }")
                        .at("/organization/name")
                        .asString())
                .isEqualTo("Acme");
        assertThat(owner.isDenied("organizationCreate", Map.of("slug", "x", "name", "x", "ownerUsername", "x")))
                .isTrue();
    }

    @Test
    void aMemberManagesOnlyTheirOwnTokens() {
        Api ana = tenant.user("ana");
        String ownersToken = owner.query("{ currentUser { accessTokens { nodes { id } } } }")
                .findValue("id")
                .asString();

        assertThat(ana.isDenied("accessTokenCreate", Map.of("username", "root", "name", "x")))
                .isTrue();
        assertThat(ana.isDenied("accessTokenRevoke", Map.of("id", ownersToken))).isTrue();
        assertThat(ana.isDenied("userCreate", Map.of("username", "eve"))).isTrue();
        assertThat(ana.query("{ user(username: \"root\") { accessTokens { count } } }")
                        .at("/user/accessTokens")
                        .isNull())
                .isTrue();

        JsonNode issued = ana.mutate("accessTokenCreate", Map.of("name", "laptop"), "token accessToken { id }");
        Api laptop = new Api(ana.server(), issued.get("token").asString());
        String id = issued.at("/accessToken/id").asString();
        assertThat(laptop.graphql(WHO_AM_I).text()).contains("\"ana\"");
        assertThat(ana.mutate("accessTokenUpdate", Map.of("id", id, "name", "old"), "accessToken { name }")
                        .findValue("name")
                        .asString())
                .isEqualTo("old");
        ana.mutate("accessTokenRevoke", Map.of("id", id));
        assertThat(laptop.graphql(WHO_AM_I).status()).isEqualTo(401);
    }

    @Test
    void aTokenExpires() {
        Instant inAMinute = TestServer.bean(Clock.class).instant().plusSeconds(60);
        Api brief = new Api(
                owner.server(),
                owner.mutate("accessTokenCreate", Map.of("name", "brief", "expiresAt", inAMinute.toString()), "token")
                        .get("token")
                        .asString());
        assertThat(brief.graphql(WHO_AM_I).status()).isEqualTo(200);

        TestServer.advanceClock(Duration.ofSeconds(61));

        assertThat(brief.graphql(WHO_AM_I).status()).isEqualTo(401);
    }

    @Test
    void onlyAHashOfATokenIsStored() {
        String stored = tenant.inDatabase(tx -> tx.sql().fetch(ACCESS_TOKENS).formatJSON()
                + tx.sql().fetch(AUDIT_EVENTS).formatJSON());

        assertThat(stored).contains(Hashes.sha256(owner.token())).doesNotContain(owner.token());
    }

    @Test
    void theAuditTrailNamesWhoDidWhatWithWhichToken() {
        tenant.group("acme");
        Api ana = tenant.member("ana", "acme", "guest");

        JsonNode event = owner.query(
                        "{ auditEvents(action: \"member.add\") { nodes { actor target details credentialId createdAt } } }")
                .at("/auditEvents/nodes/0");
        assertThat(event.get("actor").asString()).isEqualTo("root");
        assertThat(event.get("target").asString()).isEqualTo("acme");
        assertThat(event.get("details").toString()).isEqualTo("{\"role\":\"guest\",\"username\":\"ana\"}");
        assertThat(event.get("credentialId"))
                .isEqualTo(owner.query("{ currentUser { accessTokens { nodes { id } } } }")
                        .findValue("id"));
        assertThat(ana.query("{ auditEvents { count } }").get("auditEvents").isNull())
                .isTrue();
    }
}
