package dev.countersign.platform.secrets;

import static dev.countersign.db.Tables.HOST_CONNECTIONS;
import static dev.countersign.db.Tables.TOKEN_DIRECTORY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.platform.StoredJson;
import dev.countersign.platform.StrainedServer;
import dev.countersign.testing.Api;
import dev.countersign.testing.StubHost;
import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.assertj.core.util.Throwables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class SecretsStayOutOfLogsTest {
    private static final String HOST_TOKEN = "hush-hush";

    private final StrainedServer.Organization organization = StrainedServer.organization();
    private final Api owner = organization.owner();

    @Test
    void evenWhenEverythingIsLogged(CapturedOutput log) throws IOException {
        LoggingSystem logging = StrainedServer.bean(LoggingSystem.class);
        String webhookSecret;
        String accessToken;
        logging.setLogLevel(LoggingSystem.ROOT_LOGGER_NAME, LogLevel.TRACE);
        try (StubServer host = StubHost.start()) {
            webhookSecret = owner.mutate("hostConnectionCreate", StubHost.connection(host, HOST_TOKEN), "webhookSecret")
                    .get("webhookSecret")
                    .asString();
            accessToken = owner.mutate("accessTokenCreate", Map.of("name", "new"), "token")
                    .get("token")
                    .asString();
            owner.graphql(
                    Map.of("query", "mutation { hostConnectionCreate(input: {token: \"hush-hush\"}) { errors } }"));
        } finally {
            logging.setLogLevel(LoggingSystem.ROOT_LOGGER_NAME, LogLevel.WARN);
        }

        String sealed = organization.inDatabase(
                tx -> tx.sql().fetchSingle(HOST_CONNECTIONS).getSealedToken());
        List<String> secrets = List.of(HOST_TOKEN, webhookSecret, accessToken, owner.token(), sealed);
        assertThat(log.getAll()).contains("TRACE");
        assertThat(log.getAll().lines().filter(line -> secrets.stream().anyMatch(line::contains)))
                .isEmpty();
    }

    @Test
    void aFailedStatementQuotesNeitherItsValuesNorTheRow() {
        // PostgreSQL itself withholds a row that is under row-level security, so this takes a table that is not.
        assertThatThrownBy(() -> organization.inDatabase(tx -> tx.sql()
                        .insertInto(TOKEN_DIRECTORY, TOKEN_DIRECTORY.TOKEN_HASH)
                        .values(HOST_TOKEN)
                        .execute()))
                .hasMessageContaining("not-null constraint")
                .satisfies(fault -> assertThat(Throwables.getStackTrace(fault)).doesNotContain(HOST_TOKEN));
    }

    @Test
    void aMistakenRequestDoesNotGetItsTokenBackInTheError() {
        Map<String, String> mistakes = Map.of(
                "{token: \"hush-hush\"}", "is missing required fields",
                "{kind: GITEA, name: \"\", baseUrl: \"\", token: \"hush-hush\", tokn: 1}", "tokn",
                "{kind: GITEA, name: \"\", baseUrl: \"\", token: [\"hush-hush\"]}", "is not a valid 'String'",
                "\"hush-hush\"", "must be an object type",
                "{token \"hush-hush\"}", "Invalid syntax",
                "{token: \"hush-hush}", "Invalid syntax");

        mistakes.forEach((input, message) -> {
            String document = "mutation { hostConnectionCreate(input: " + input + ") { errors } }";
            Api.Response response = owner.post(
                    "/graphql",
                    StoredJson.write(Map.of("query", document)),
                    "Content-Type",
                    "application/json",
                    "Accept-Language",
                    "de");
            assertThat(response.text()).contains(message).doesNotContain(HOST_TOKEN);
        });
        assertThat(owner.attempt("hostConnectionCreate", Map.of("token", HOST_TOKEN), "")
                        .text())
                .contains("invalid value")
                .doesNotContain(HOST_TOKEN);
    }
}
