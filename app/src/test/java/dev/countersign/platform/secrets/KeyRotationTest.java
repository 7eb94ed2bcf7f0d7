package dev.countersign.platform.secrets;

import static dev.countersign.db.Tables.HOST_CONNECTIONS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.db.tables.records.HostConnectionsRecord;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.StrainedServer;
import dev.countersign.testing.Api;
import dev.countersign.testing.StubHost;
import dev.countersign.testing.StubServer;
import dev.countersign.testing.Tenant;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class KeyRotationTest {
    private static final SecretBox OLD = new SecretBox(StrainedServer.OLD_KEY, "");
    private static final SecretBox CURRENT = new SecretBox(StrainedServer.KEY, "");
    private static final SecretBox LOST = new SecretBox("a-key-that-was-lost-".repeat(2), "");

    private StubServer host;

    @BeforeEach
    void startHost() throws IOException {
        host = StubHost.start();
    }

    @AfterEach
    void stopHost() {
        host.close();
    }

    private StrainedServer.Organization connectedUnder(SecretBox box) {
        StrainedServer.Organization organization = StrainedServer.organization();
        organization.owner().mutate("hostConnectionCreate", StubHost.connection(host, "token"));
        organization.inDatabase(tx -> tx.sql()
                .update(HOST_CONNECTIONS)
                .set(HOST_CONNECTIONS.SEALED_TOKEN, box.seal("token"))
                .set(HOST_CONNECTIONS.SEALED_WEBHOOK_SECRET, box.seal("signing"))
                .execute());
        return organization;
    }

    /** The token and the webhook secret, once both are under the current key. */
    private static List<String> resealed(StrainedServer.Organization organization) {
        return Tenant.soon()
                .ignoreException(RefusalException.class)
                .until(
                        () -> {
                            HostConnectionsRecord row =
                                    organization.inDatabase(tx -> tx.sql().fetchSingle(HOST_CONNECTIONS));
                            return List.of(
                                    CURRENT.open(row.getSealedToken()), CURRENT.open(row.getSealedWebhookSecret()));
                        },
                        Objects::nonNull);
    }

    @Test
    void anOldKeyOpensAndDoesNotSeal() {
        SecretBox rotated = new SecretBox(StrainedServer.KEY, " " + StrainedServer.OLD_KEY + " ,");

        assertThat(rotated.open(OLD.seal("secret"))).isEqualTo("secret");
        assertThat(CURRENT.open(rotated.seal("secret"))).isEqualTo("secret");
        assertThatThrownBy(() -> new SecretBox(StrainedServer.KEY, "hush"))
                .hasMessageContaining("COUNTERSIGN_OLD_SECRET_KEYS")
                .hasMessageNotContaining("hush");
    }

    @Test
    void everyOrganizationsSecretsMoveToTheCurrentKeyAndTheLogSaysWhen(CapturedOutput log) {
        List<StrainedServer.Organization> organizations = List.of(connectedUnder(OLD), connectedUnder(OLD));

        organizations.forEach(organization -> assertThat(resealed(organization)).containsExactly("token", "signing"));

        Tenant.soon()
                .untilAsserted(() -> assertThat(log.getAll().lastIndexOf("COUNTERSIGN_OLD_SECRET_KEYS can be dropped"))
                        .isGreaterThan(log.getAll().lastIndexOf("Keep COUNTERSIGN_OLD_SECRET_KEYS")));
    }

    @Test
    void aSecretThatIsReplacedWhileItIsBeingResealedIsKept() {
        StrainedServer.Organization organization = connectedUnder(CURRENT);

        // The replacement holds the row until resealing, which has read the old value, waits to write it.
        Tenant.soon().pollInSameThread().until(() -> {
            String stale = OLD.seal("revoked");
            organization.inDatabase(tx -> tx.sql()
                    .update(HOST_CONNECTIONS)
                    .set(HOST_CONNECTIONS.SEALED_TOKEN, stale)
                    .execute());
            return organization.inDatabase(tx -> {
                int replaced = tx.sql()
                        .update(HOST_CONNECTIONS)
                        .set(HOST_CONNECTIONS.SEALED_TOKEN, CURRENT.seal("replacement"))
                        .set(HOST_CONNECTIONS.SEALED_WEBHOOK_SECRET, OLD.seal("next pass"))
                        .where(HOST_CONNECTIONS.SEALED_TOKEN.eq(stale))
                        .execute();
                if (replaced == 1) {
                    Tenant.soon()
                            .pollInSameThread()
                            .until(() -> tx.sql()
                                    .fetch("select 1 from pg_locks where not granted")
                                    .isNotEmpty());
                }
                return replaced == 1;
            });
        });

        assertThat(resealed(organization)).containsExactly("replacement", "next pass");
    }

    @Test
    void aSecretUnderAnUnknownKeyIsExplainedOnItsConnection(CapturedOutput log) {
        StrainedServer.Organization organization = connectedUnder(CURRENT);
        Api owner = organization.owner();
        String id = owner.query("{ hostConnections { nodes { id } } }")
                .findValue("id")
                .asString();
        owner.mutate("hostImport", Map.of("hostConnectionId", id, "namespace", "hosted"));

        organization.inDatabase(tx -> tx.sql()
                .update(HOST_CONNECTIONS)
                .set(HOST_CONNECTIONS.SEALED_TOKEN, LOST.seal("token"))
                .execute());

        assertThat(owner.refusal("hostImport", Map.of("hostConnectionId", id, "namespace", "another")))
                .contains("COUNTERSIGN_OLD_SECRET_KEYS");
        Tenant.soon().pollInterval(Duration.ofSeconds(2)).untilAsserted(() -> {
            assertThat(owner.query("{ hostConnections { nodes { errors } } }").toString())
                    .contains("sealed with a key that this server does not have");
            assertThat(log.getAll()).contains("in neither setting, and so unreadable: 1.");
        });
    }
}
